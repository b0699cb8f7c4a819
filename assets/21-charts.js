// Draws Plotly figures. dcc.Graph would add a round through Dash to every frame.
"use strict";

(() => {
  const CONFIG = {displayModeBar: false, showSendToCloud: false};
  const drawn = new Map();

  // Plotly takes a second to load, so it waits until the first picture has been painted.
  let loading;
  const loadPlotly = () => loading ??= new Promise(onload => requestAnimationFrame(() => {
    const {requests_pathname_prefix: root} = JSON.parse(lcsvne.byId("_dash-config").textContent);
    const src = `${root}_dash-component-suites/plotly/package_data/plotly.min.js`;
    const onerror = () => { loading = null; };  // the next frame tries again
    document.head.append(Object.assign(document.createElement("script"), {src, onload, onerror}));
  }));

  const resizer = new ResizeObserver(entries => {
    for (const {target} of entries) {
      if (target.offsetWidth) Plotly.relayout(target, {autosize: true});
    }
  });

  // `clicked` gets the point that the user clicks.
  lcsvne.plot = async (id, figure, clicked = null) => {
    await loadPlotly();
    const text = JSON.stringify(figure), chart = lcsvne.byId(id);
    if (drawn.get(id) === text) return;
    const first = !drawn.has(id);
    drawn.set(id, text);
    await Plotly.react(chart, figure.data, {...figure.layout, autosize: true}, CONFIG);
    if (first && clicked) chart.on("plotly_click", ({points}) => clicked(points[0]));
    if (first) setTimeout(() => resizer.observe(chart), 500);
  };
})();
