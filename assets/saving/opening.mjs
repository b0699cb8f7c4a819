// Opening files and folders: from the menu, or dropped on the page.
import {editor} from "../editor/view.mjs";
import {homeworkIn, openHomework} from "../teaching/homework.mjs";
import {teaching} from "../teaching/talks.mjs";
import {byId, targetOf} from "../ui/dom.mjs";
import {say} from "../ui/messages.mjs";
import {declare} from "../ui/views.mjs";
import {files} from "./sharing.mjs";

/** @typedef {[path: string, file: File]} Named */

const MOST_FILES = 25000;

declare("pick", picker => byId(picker).click());
declare("template", () => files.send("template"));

/**
 * @param {File} file
 * @returns {Promise<string>}
 */
const base64 = file => new Promise((resolve, reject) => {
  const reader = new FileReader();
  reader.onload = () => resolve(String(reader.result).replace(/^[^,]*,?/, ""));
  reader.onerror = () => reject(reader.error);
  reader.readAsDataURL(file);
});

/** @param {File} file */
const isTalk = async file => /\.talk\b.*\.json$/i.test(file.name) || /"format":\s*"lcsvne-talk"/.test(await file.slice(0, 1000).text());

/** @param {Named[]} named */
function titleOf(named) {
  const [first, ...rest] = [...new Set(named.map(([path]) => path.split("/")[0]))].sort();
  if (!rest.length) return first;
  return `${first} and ${rest.length > 1 ? `${rest.length} more` : rest[0]}`;
}

/**
 * The server checks the size too.
 * @param {Named[]} named
 */
async function open(named) {
  if (!named.length) return say("There is no file in that.");
  const most = Number(byId("file_picker").dataset.most);
  const size = named.reduce((sum, [, file]) => sum + file.size, 0);
  if (size > most || named.length > MOST_FILES) {
    return say(`Not opened: the dashboard takes ${most / 1e6} MB in ${MOST_FILES.toLocaleString("en")} files, ` +
      `and this is ${(size / 1e6).toFixed(1)} MB in ${named.length.toLocaleString("en")}. Try a zip, or the lcsvne command.`);
  }
  const [[, first]] = named;
  if (named.length === 1 && await isTalk(first)) return teaching.send("upload", await base64(first));
  const title = titleOf(named);
  say(`Reading ${title}…`, true);
  /** @type {[string, string][]} */
  const encoded = [];
  for (const [path, file] of named) encoded.push([path, await base64(file)]);
  const kind = await homeworkIn(named.map(([, file]) => file));
  if (kind) return openHomework(kind, encoded);
  byId("editor_form").scrollTop = 0; // where any wrong rows are listed
  editor.open({title, files: Object.fromEntries(encoded)});
}

/** @param {Error} error */
const unreadable = error => say(`Not opened: the browser could not read it (${error.message})`);

/**
 * @param {FileSystemEntry} entry
 * @returns {Promise<Named[]>}
 */
async function contents(entry) {
  if (entry.isFile) {
    const file = /** @type {FileSystemFileEntry} */ (entry);
    return [[entry.fullPath.slice(1), await new Promise((resolve, reject) => file.file(resolve, reject))]];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const found = [];
  while (found.length <= MOST_FILES) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!batch.length) break;
    found.push(...(await Promise.all(batch.map(contents))).flat());
  }
  return found;
}

/**
 * @param {DataTransferItem} item
 * @returns {Promise<Named[]>}
 */
async function dropped(item) {
  const entry = item.webkitGetAsEntry();
  const file = item.getAsFile();
  if (entry?.isDirectory) return contents(entry);
  return file ? [[file.name, file]] : [];
}

document.addEventListener("change", event => {
  const picker = targetOf(event);
  if (picker.type !== "file") return;
  open([...picker.files ?? []].map(file => [file.webkitRelativePath || file.name, file])).catch(unreadable);
  picker.value = "";
});

for (const name of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  document.addEventListener(name, event => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.toggleAttribute("data-dropping", name === "dragover");
    if (name !== "drop") return;
    Promise.all([...event.dataTransfer.items].map(dropped)).then(found => open(found.flat())).catch(unreadable);
  });
}
