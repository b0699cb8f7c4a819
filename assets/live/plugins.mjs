// Follows the plug-ins' files: when one is saved, the screen shows what the new code does.
import {byId, given, when} from "../ui/dom.mjs";
import {say} from "../ui/messages.mjs";
import {fill} from "../ui/panels.mjs";
import {current, currentView} from "../ui/views.mjs";
import {connect} from "../ui/wire.mjs";
import {live} from "./view.mjs";

const POLL = 700; // milliseconds between two looks at the files

/** @type {[string, string][] | null} each file's name and version */
let known = null;
let knownTrouble = "";

const again = () => setTimeout(() => channel.send("look"), POLL);
const channel = connect("plugins", {inBackground: true, context: () => ({}), fault: again, show});

/** @param {Reply} reply */
function show({files, trouble, menus}) {
  again();
  const saved = savedAmong(files);
  const isNews = known && (saved.length || trouble !== knownTrouble);
  if (!known || isNews) showMenus(menus);
  if (trouble && (isNews || !known)) say(trouble, true);
  else if (isNews) refresh(saved);
  [known, knownTrouble] = [files, trouble];
}

/** @param {[string, string][]} files */
const savedAmong = files => files.filter(([, version], n) => version !== known?.[n]?.[1]).map(([name]) => name);

/**
 * A file may register other names now. What is chosen in each menu stays.
 * @param {Record<string, import("../ui/panels.mjs").Tree>} menus by id
 */
function showMenus(menus) {
  for (const [id, options] of Object.entries(menus)) {
    const menu = /** @type {HTMLSelectElement} */ (byId(id));
    const [value, ticked] = [menu.value, boxesOf(menu).filter(box => box.checked).map(box => box.value)];
    fill([[menu, options]]);
    if (value !== undefined) menu.value = value;
    for (const box of boxesOf(menu)) box.checked = ticked.includes(box.value);
  }
}

/** @param {HTMLElement} menu */
const boxesOf = menu => [...menu.querySelectorAll("input")];

/** @param {string[]} files */
function refresh(files) {
  const view = current();
  const isDebugging = view === "debugger";
  if (files.length) live.act("reloaded", {files, debugged: isDebugging ? currentView()?.state?.() : null});
  else say("");
  when(live.isCurrent, () => {
    if (current() !== view) return; // a fault has opened the debugger
    if (isDebugging) currentView()?.act("reloaded", null);
    else currentView()?.refresh?.();
  });
}

export function startPlugins() {
  if (given().hasPlugins) channel.send("look");
}
