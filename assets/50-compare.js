// The Compare view: starts a sweep, follows it, and shows the replies of views/compare.py.
"use strict";

(() => {
  const {byId, memory, Channel} = lcsvne;
  let state = memory.get("compare"), timer = null, ready = false;

  const view = lcsvne.views.compare = {
    keys: {"Escape": ["view", "live"]},
    enter: () => channel.send("show", null),
    context: () => ({state}),

    act(action, value) {
      if (action === "image") return saveImage(...value.split(" "));
      if (action !== "run") return channel.send(action, value);
      const form = new FormData(byId("sweep_form"));
      channel.send("run", {...Object.fromEntries(form), algorithms: form.getAll("algorithms")});
    },

    show(reply) {
      memory.set("compare", state = reply.state);
      const running = state.status === "running";
      document.querySelector("nav [data-value=compare]").dataset.progress =
        running ? ` ${Math.floor(100 * reply.progress)}%` : "";
      // The sweep goes on for as long as a tab keeps asking, from whichever view.
      clearTimeout(timer);
      if (running) timer = setTimeout(() => channel.send(lcsvne.current === "compare" ? "show" : "watch", null), 900);
      if (lcsvne.current !== "compare" || !reply.panels) return;
      if (!ready) setUp();
      byId("compare").dataset.tab = state.tab;
      lcsvne.paint(reply);
      for (const [id, figure] of Object.entries(reply.charts)) lcsvne.plot(id, figure, openRun);
      if (reply.download) lcsvne.download(reply.download);
    },
  };

  const channel = new Channel("compare", view);
  if (state?.status === "running") channel.send("watch", null);

  function setUp() {
    ready = true;
    const form = byId("sweep_form");
    for (const field of form.querySelectorAll("[name]")) {
      if (field.type === "checkbox") field.checked = state.form.algorithms.includes(field.value);
      else field.value = state.form[field.name] ?? field.defaultValue;
    }
    form.addEventListener("keydown", event => { if (event.key === "Enter") view.act("run"); });
  }

  function openRun({customdata, data, x}) {
    if (!customdata) return;
    const {scenario, requests, mtbf, mttr} = state.form;
    lcsvne.switchTo("live", {scenario, requests, mtbf, mttr, algorithm: data.name, load: x, seed: customdata[0]});
  }

  function saveImage(filename, format) {
    const chart = byId(`sweep_${filename}`), size = {width: chart.offsetWidth, height: chart.offsetHeight};
    window.Plotly?.downloadImage(chart, {format, filename, scale: format === "png" ? 3 : 1, ...size});
  }
})();
