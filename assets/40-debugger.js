// The debugger: sends the user's actions, and shows the replies of views/debugger.py.
"use strict";

(() => {
  const {byId, memory, Channel} = lcsvne;
  const MERGE = {steps: Channel.sameWay, go: Channel.latest};
  let state = memory.get("debugger"), wanted = null, reply = null, slider = null;

  const view = lcsvne.views.debugger = {
    keys: {
      "ArrowRight": ["steps", 1], "ArrowLeft": ["steps", -1],
      "Shift ArrowRight": ["phases", 1], "Shift ArrowLeft": ["phases", -1],
      "PageDown": ["steps", 1], "PageUp": ["steps", -1],
      "Home": ["go", 0], "End": ["go", 1e9], "0": ["fit"],
      "s": ["pane", "substrate"], "m": ["pane", "matrix"], "w": ["pane", "what_if"],
      "d": ["view", "live"], "Escape": ["view", "live"],
    },

    enter(subject) {
      wanted = subject;
      channel.send("open", null);
    },

    adopt: next => memory.set("debugger", state = next),

    act(action, value) {
      if (action === "ask") return solver.idle && ask();
      if (action === "forbid") {
        const [index, site] = value.split(" ");
        return channel.send("edit", {what: action, index, value: site});
      }
      channel.send(action, value, MERGE[action]);
    },

    // The request that is open already keeps its step and its what-if.
    context() {
      if (wanted && JSON.stringify(wanted) !== JSON.stringify([state?.run, state?.request])) {
        state = {run: wanted[0], request: wanted[1]};
      }
      return {state};
    },

    show(next, action, value) {
      memory.set("debugger", state = next.state);
      if (lcsvne.current !== "debugger") return;
      if (!state) return lcsvne.switchTo("live");
      if (!reply) setUp();
      if (next.pane !== reply?.pane) byId("sheet").scrollTop = 0;
      reply = next;
      byId("debugger").dataset.pane = next.pane;
      lcsvne.paint(next);
      byId("numbers").scrollTop = 0;
      byId("variant").value = next.algorithm;
      slider.max = next.steps - 1;
      if (!channel.queue.length) slider.value = state.step;
      // The form shows what is in force, except where the user is typing.
      for (const field of byId("sheet").querySelectorAll("[data-edit]")) {
        const typing = field === document.activeElement && field.matches("input") && !next.message;
        if (!typing) field.value = field.defaultValue ?? "";
      }
      if (next.download) lcsvne.download(next.download);
      lcsvne.afterPaint(() => {
        if (reply === next) channel.foresee("steps", action === "steps" ? value : 1);
      });
    },
  };

  const channel = new Channel("debugger", view);

  // Exact's answer counts only if the request on screen is still the one that was asked about.
  const question = () => JSON.stringify([state?.run, state?.request, state?.changes]);
  let asked = null;
  const solver = new Channel("solver", {
    context: () => ({state}),
    show({finding}) {
      delete byId("debugger").dataset.solving;
      if (finding && asked === question()) channel.send("found", finding);
    },
  }, true);

  function ask() {
    asked = question();
    byId("debugger").dataset.solving = true;
    solver.send("ask", null);
  }

  function setUp() {
    slider = byId("step_slider");
    slider.addEventListener("input", () => view.act("go", Number(slider.value)));
  }

  document.addEventListener("change", ({target}) => {
    const {edit: what, index} = target.dataset;
    if (!what) return;
    channel.send("edit", {what, index, value: target.value});
    if (target.matches("select")) target.blur();
  });
})();
