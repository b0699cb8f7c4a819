// What the user says of a file on preview: its tables, the roles of their columns, and units.

/**
 * @typedef {object} Upload
 * @property {string} title
 * @property {Record<string, string>} files
 * @property {Record<string, string>} [columns] by role
 * @property {Record<string, string>} [tables] of customers and new links, by part
 * @property {string | null} [sheet]
 * @property {string | null} [site_sheet]
 */

/** @typedef {{choice?: string, column?: string, role?: string, roles?: string, table?: string}} Menu the data of a menu */

const SHEETS = /** @type {const} */ (["sheet", "site_sheet"]);

/**
 * The upload after `menu` has been set to `value`. An empty column says that none has the role.
 * @param {Upload} upload
 * @param {Menu} menu
 * @param {string} value
 * @returns {Upload}
 */
export function chosen(upload, {choice, column = "", role, roles, table = ""}, value) {
  const columns = {...upload.columns};
  if (!choice) {
    if (role) columns[role] = "";
    if (value) columns[value] = column;
    return {...upload, columns};
  }
  if (choice === "further") return value ? withTable(upload, value, table) : upload;
  if (!roles) return {...upload, [choice]: value || null};
  for (const own of roles.split(" ")) delete columns[own];
  return withTable({...upload, columns}, choice, value);
}

/**
 * The upload with the table `name` read as `part`, and as nothing that it was chosen for before.
 * @param {Upload} upload
 * @param {string} part
 * @param {string} name
 * @returns {Upload}
 */
function withTable(upload, part, name) {
  const tables = Object.fromEntries(Object.entries(upload.tables ?? {}).filter(([, own]) => !own || own !== name));
  const freed = Object.fromEntries(SHEETS.filter(sheet => name && upload[sheet] === name).map(sheet => [sheet, null]));
  const said = SHEETS.some(sheet => sheet === part) ? {tables, [part]: name} : {tables: {...tables, [part]: name}};
  return {...upload, ...freed, ...said};
}
