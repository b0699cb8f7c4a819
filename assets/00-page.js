// What all views share: panels, messages, storage, and routing clicks and keys to a view.
"use strict";

window.lcsvne = {views: {}, current: "live"};

(() => {
  const byId = id => document.getElementById(id);
  const panels = new Map();

  // A tree is text, null, or [element, props, ...children]: see components/markup.py.
  const build = tree => Array.isArray(tree)
    ? React.createElement(tree[0] || React.Fragment, tree[1], ...tree.slice(2).map(build))
    : tree;

  function fill(id, tree) {
    if (!panels.has(id)) panels.set(id, {root: ReactDOM.createRoot(byId(id))});
    const panel = panels.get(id), text = JSON.stringify(tree);
    if (panel.text === text) return;
    panel.text = text;
    ReactDOM.flushSync(() => panel.root.render(build(tree)));
  }

  function fillStills() {
    for (const element of document.querySelectorAll("[data-still]:empty")) {
      const tree = build(JSON.parse(element.dataset.still));
      ReactDOM.flushSync(() => ReactDOM.createRoot(element).render(tree));
    }
  }

  let hiding;
  function say(text, lasting = false) {
    clearTimeout(hiding);
    byId("message").textContent = text;
    if (text && !lasting) hiding = setTimeout(() => say(""), 10000);
  }

  // Each tab has its own session storage, which survives a reload. A browser may refuse it.
  const memory = {
    get(name) {
      try { return JSON.parse(sessionStorage.getItem(`lcsvne.${name}`)); } catch { return null; }
    },
    set(name, value) {
      try { sessionStorage.setItem(`lcsvne.${name}`, JSON.stringify(value)); } catch { /* full */ }
    },
  };

  function when(ready, then) {
    if (ready()) then(); else setTimeout(() => when(ready, then), 15);
  }

  function act(action, value = null) {
    const help = byId("help");
    if (action === "help") return help.open ? help.close() : help.showModal();
    lcsvne.views[lcsvne.current].act(action, value);
  }

  document.addEventListener("click", event => {
    if (event.target.id === "message") say("");
    if (event.target.id === "help") act("help");
    const control = event.target.closest("[data-action]");
    if (!control) return;
    // The second half of a double click would land on what took the button's place.
    if (event.detail > 1 && ["fail", "repair", "take_back"].includes(control.dataset.action)) return;
    if (event.detail) control.blur();  // after a click, Space is still play and pause
    const value = control.dataset.value ?? null;
    act(control.dataset.action, /^-?\d+$/.test(value) ? Number(value) : value);
  });

  const TYPING = "input:not([type=range]), select, textarea, .dash-dropdown[aria-expanded=true], " +
    ".dash-dropdown-content";

  document.addEventListener("keydown", event => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target.closest(TYPING)) return;
    if (event.key === "?") return act("help");
    if (byId("help")?.open || (event.key === " " && event.target.matches("button:focus-visible"))) return;
    const name = event.key.length > 1 ? event.key : event.key.toLowerCase();
    const keys = lcsvne.views[lcsvne.current].keys;
    const command = (event.shiftKey && keys[`Shift ${name}`]) || keys[name];
    if (!command) return;
    event.preventDefault();
    event.stopPropagation();
    act(...command);
  }, true);

  Object.assign(lcsvne, {byId, fill, fillStills, say, memory, when});
})();
