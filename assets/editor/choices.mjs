// What the user says of a file on preview: its tables, the roles of their columns, and units.

/**
 * @typedef {{title: string, files: Record<string, string>, columns?: Record<string, string>}} Upload
 * @typedef {{choice?: string, column?: string, role?: string}} Menu the data of a menu
 */

const OF_LINKS = ["source", "target", "bandwidth", "unit", "delay", "km"];

/**
 * The upload after `menu` has been set to `value`. An empty column says that none has the role.
 * @param {Upload} upload
 * @param {Menu} menu
 * @param {string} value
 * @returns {Upload}
 */
export function chosen(upload, {choice, column = "", role}, value) {
  const said = Object.entries(upload.columns ?? {});
  if (!choice) {
    const columns = Object.fromEntries(said);
    if (role) columns[role] = "";
    if (value) columns[value] = column;
    return {...upload, columns};
  }
  const kept = said.filter(([own]) => choice !== (OF_LINKS.includes(own) ? "sheet" : "site_sheet"));
  return {...upload, columns: Object.fromEntries(kept), [choice]: choice === "unit" ? value || null : value};
}
