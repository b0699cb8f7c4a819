// What all views share: panels, messages, storage, and routing clicks and keys to a view.
"use strict";

window.lcsvne = {views: {}, graphs: {}, actions: {}, current: null};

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

  // A browser may refuse its storage, or have it full.
  const storage = kind => ({
    get(name) {
      try { return JSON.parse(window[kind].getItem(`lcsvne.${name}`)); } catch { return null; }
    },
    set(name, value) {
      try { window[kind].setItem(`lcsvne.${name}`, JSON.stringify(value)); } catch { /* see above */ }
    },
  });
  const memory = storage("sessionStorage");  // this tab's, which survives a reload
  const habits = storage("localStorage");  // this browser's

  const afterPaint = then => requestAnimationFrame(() => setTimeout(then));

  function download({name, text}) {
    const href = URL.createObjectURL(new Blob([text]));
    Object.assign(document.createElement("a"), {href, download: name}).click();
    setTimeout(() => URL.revokeObjectURL(href), 10000);
  }

  // `subject` is what the view should show. It appears when its first reply is in.
  function switchTo(name, subject) {
    lcsvne.views[lcsvne.current]?.leave?.();
    memory.set("view", lcsvne.current = name);
    lcsvne.views[name].enter(subject);
  }

  // After a fault, the view that is on screen stays, and stands still.
  function stay() {
    lcsvne.views[lcsvne.current].leave?.();
    memory.set("view", lcsvne.current = document.body.dataset.view ?? "live");
  }

  // Shows a reply's panels and graphs. Graphs that the views share move to the one on screen.
  function paint({panels, graphs = {}}) {
    const name = lcsvne.current;
    if (document.body.dataset.view !== name) {
      document.body.dataset.view = name;
      if (name !== "live") lcsvne.actions.present(false);
      for (const view of document.querySelectorAll(".view")) view.hidden = view.id !== name;
      for (const tab of document.querySelectorAll("nav button")) tab.ariaPressed = tab.dataset.value === name;
      for (const slot of byId(name).querySelectorAll("[data-slot]")) {
        slot.append(byId(slot.dataset.slot).parentElement);
        lcsvne.graphs[slot.dataset.slot].displaced = true;
      }
    }
    for (const [id, tree] of Object.entries(panels)) fill(id, tree);
    for (const [id, picture] of Object.entries(graphs)) lcsvne.graphs[id].show(picture);
  }

  // Once Dash has drawn the frames of the views and their graphs.
  function start() {
    fillStills();
    // Dash puts a menu's tab stop on a twin that screen readers are told to ignore.
    for (const menu of document.querySelectorAll(".field:not(.number)")) {
      when(() => menu.querySelector(".dash-dropdown"), () => { menu.querySelector(".dash-dropdown").tabIndex = 0; });
    }
    const last = memory.get("view");
    switchTo("live");
    if (Object.hasOwn(lcsvne.views, last) && last !== "live") switchTo(last);
    dispatchEvent(new Event("started"));
  }

  function when(ready, then) {
    if (ready()) then(); else setTimeout(() => when(ready, then), 15);
  }

  function act(action, value = null, control = null) {
    const help = byId("help");
    if (action === "help") return help.open ? help.close() : help.showModal();
    if (action === "close") return control.closest("dialog").close();
    if (action === "fit") return lcsvne.mainGraph().fit();
    if (Object.hasOwn(lcsvne.actions, action)) return lcsvne.actions[action](value);
    if (action !== "view") return lcsvne.views[lcsvne.current].act(action, value, control);
    if (value === lcsvne.current) return;
    if (value !== "debugger") return switchTo(value);
    when(lcsvne.live.isCurrent, () => {
      const subject = lcsvne.live.subject();
      if (subject) switchTo(value, subject); else say("This scenario has no request to explain.");
    });
  }

  document.addEventListener("click", event => {
    if (event.target.id === "message") say("");
    if (event.target.matches("dialog")) event.target.close();
    const control = event.target.closest("[data-action]");
    if (!control) return;
    // The second half of a double click would land on what took the button's place.
    if (event.detail > 1 && ["fail", "repair", "take_back"].includes(control.dataset.action)) return;
    if (event.detail) control.blur();  // after a click, Space is still play and pause
    control.closest("[popover]")?.hidePopover();
    const value = control.dataset.value ?? null;
    act(control.dataset.action, /^-?\d+$/.test(value) ? Number(value) : value, control);
  });

  const TYPING = "input:not([type=range]), select:not(#speed), textarea, .dash-dropdown[aria-expanded=true], " +
    ".dash-dropdown-content";

  document.addEventListener("keydown", event => {
    if (event.ctrlKey || event.metaKey || event.altKey || !lcsvne.current) return;
    if (event.target.closest(TYPING)) return;
    if (event.key === "?") return act("help");
    const pressing = event.key === " " && event.target.matches("button:focus-visible");
    if (document.querySelector("dialog[open], :popover-open") || pressing) return;
    const name = event.key.length > 1 ? event.key : event.key.toLowerCase();
    const keys = lcsvne.views[lcsvne.current].keys;
    const command = lcsvne.presenterKey(name) || (event.shiftKey && keys[`Shift ${name}`]) || keys[name];
    if (!command) return;
    event.preventDefault();
    event.stopPropagation();
    act(...command);
  }, true);

  for (const name of ["keydown", "pointerdown"]) addEventListener(name, () => { lcsvne.byKeyboard = name === "keydown"; }, true);

  // Once a value is entered, the keys steer the view again.
  document.addEventListener("keyup", ({key, target}) => {
    if (key === "Enter" && target.matches("input:not([data-set])")) target.blur();
  });

  const mainGraph = () => lcsvne.graphs[lcsvne.current === "editor" ? "plan" : "substrate"];

  Object.assign(lcsvne, {act, habits, mainGraph, byId, paint, say, memory, when, afterPaint, download, switchTo, stay, start});
})();
