// The Scenario view: sends edits and files, and shows the replies of views/scenario.py.
"use strict";

(() => {
  const {byId, memory, Channel, graphs: {plan}} = lcsvne;
  const MOST_UNDONE = 100;
  let editor = memory.get("editor"), upload = null, origin = "live", focusing = null;
  // A design is named by its content, so a state is all that undo has to keep.
  const history = memory.get("history") ?? {undo: [], redo: []};
  const states = () => ({live: lcsvne.live.context().state, editor});
  const substance = ({live, editor}) =>
    JSON.stringify([live?.run, editor?.draft.nodes ?? [], editor?.draft.links ?? []]);

  const view = lcsvne.views.editor = {
    keys: {"Escape": ["cancel"], "0": ["fit"], "Delete": ["delete"]},
    listeners: {
      plan: {
        tap(data, {x, y}) {
          if (!editor?.preview) channel.send("tap", {what: data?.what ?? "", index: data?.index ?? 0, x, y});
        },
        dropped({index}, {x, y}) {
          plan.key = "";  // so that it goes back if the move is refused
          channel.send("move", {index, x, y});
        },
      },
      draft: {tap: data => data ? "index" in data && channel.send("tap_node", data.index) : channel.send("add_node")},
    },

    enter: () => lcsvne.when(lcsvne.live.isCurrent, () => channel.send("show", null)),
    context: () => ({state: states()}),

    open(files) {
      upload = files;
      if (lcsvne.current !== "editor" || !editor?.preview) origin = lcsvne.current;
      lcsvne.views[lcsvne.current].leave?.();
      lcsvne.when(lcsvne.live.isCurrent, () => channel.send("upload", upload));
    },

    act(action, value, control) {
      if (action === "undo" || action === "redo") return lcsvne.when(() => channel.idle, () => travel(action));
      if (action === "delete") {
        const kind = ["site", "link"].find(kind => editor[kind] !== null);
        return kind && channel.send(`remove_${kind}`, editor[kind]);
      }
      if (action === "add_link" || action === "add_wire") {
        const [index, other] = [...control.parentElement.querySelectorAll("select")].map(end => end.value);
        value = {index, other};
      } else if (action === "allow") {
        const [index, other] = value.split(" ");
        value = {index, other};
      } else if (action === "add_site") {  // in view, and clear of the last one
        const {x1, y1, w, h} = plan.cy.extent(), turn = 2.4 * plan.cy.nodes().length;
        value = {x: x1 + w * (0.5 + 0.25 * Math.cos(turn)), y: y1 + h * (0.5 + 0.25 * Math.sin(turn))};
      }
      channel.send(action, value);
    },

    show(reply, action) {
      if (!reply.state) return action === "show" && lcsvne.switchTo("live");
      const before = states(), previewed = Boolean(editor?.preview);
      memory.set("editor", editor = reply.state);
      lcsvne.live.adopt(reply.live, !["start_blank", "use", "upload"].includes(action));
      if (action !== "show" && substance(before) !== substance(states())) {
        history.undo = [...history.undo, {...before, editor: before.editor && {...before.editor, preview: null}}].slice(-MOST_UNDONE);
        Object.assign(history, {redo: [], left: reply.live.run});
      }
      memory.set("history", history);
      if (reply.onward) return lcsvne.switchTo("live");
      if (previewed && !editor.preview && origin !== "editor") return lcsvne.switchTo("live");
      if (action === "upload") memory.set("view", lcsvne.current = "editor");
      if (lcsvne.current === "editor") paint(reply, action);
    },
  };
  const channel = new Channel("editor", view);

  function paint(reply, action) {
    const form = byId("editor_form");
    if (byId("editor").dataset.mode !== reply.mode) form.scrollTop = 0;
    Object.assign(byId("editor").dataset, {mode: reply.mode, tool: editor.tool});
    if (action === "start_blank") plan.plane = plan.key = "";
    lcsvne.paint(reply);
    plan.cy.autoungrabify(reply.mode === "preview" || reply.mode === "request");
    for (const name of ["undo", "redo"]) byId(name).disabled = !history[name].length;
    if (["tap", "add_site", "add_link"].includes(action)) form.querySelector(".chosen")?.scrollIntoView({block: "nearest"});
    if (channel.queue.length) return;
    // The forms show what is in force, except where the user is typing.
    for (const field of byId("editor").querySelectorAll("[data-set]")) {
      if (field.type === "checkbox") field.checked = field.dataset.on === "true";
      else if (field !== focusing && field.value !== field.defaultValue) field.value = field.defaultValue;
    }
  }

  function travel(way) {
    const then = history[way].pop();
    if (!then) return;
    history[way === "undo" ? "redo" : "undo"].push(states());
    const workedOn = JSON.stringify(history.left) !== JSON.stringify(states().live.run);
    history.left = then.live.run;
    editor = then.editor;
    lcsvne.live.adopt(then.live, true);
    channel.send("show", null);
    lcsvne.say(!workedOn ? "" : `That also took back what you changed in the Live view since. ${way === "undo" ? "Redo" : "Undo"} restores it.`);
  }

  document.addEventListener("input", ({target}) => {
    focusing = target;
    if (target.dataset.set === "find") channel.send("set", {what: "find", text: target.value}, (last, next) => last.what === "find" ? next : undefined);
  });

  document.addEventListener("change", ({target}) => {
    const {set: what, index, allow, choice} = target.dataset;
    focusing = null;
    if (what) channel.send("set", {what, index, text: String(target.type === "checkbox" ? target.checked : target.value)});
    if (choice && upload) channel.send("upload", upload = {...upload, [choice]: target.value});
    if (choice && !upload) lcsvne.say("Open the file again to change that.");
    if (allow && target.value) {
      channel.send("allow", {index: allow, other: target.value});
      target.value = "";
    }
  });

  document.addEventListener("keydown", event => {
    if (lcsvne.current !== "editor") return;
    const {key, target, shiftKey} = event;
    if (key === "Enter" && target.dataset.set) {  // down the column, as in a spreadsheet
      const below = target.closest("tr")?.nextElementSibling?.querySelector(`[data-set="${target.dataset.set}"]`);
      if (below) { below.focus(); below.select(); } else { target.blur(); target.focus(); }
    } else if ((event.ctrlKey || event.metaKey) && /^[zy]$/i.test(key) && target !== focusing) {
      event.preventDefault();
      view.act(key === "z" && !shiftKey ? "undo" : "redo");
    }
  });
})();
