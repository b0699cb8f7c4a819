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

  // Figures are laid out for 14px type, and grow with the page's.
  function draw(chart) {
    const scale = parseFloat(getComputedStyle(document.documentElement).fontSize) / 14;
    const {data, layout} = JSON.parse(lcsvne.themed(drawn.get(chart.id)), (key, value) => {
      if (key === "font" && value.size) value.size *= scale;
      if (key === "margin") for (const side of "lrtb") value[side] *= scale;
      return value;
    });
    const {offsetWidth: width, offsetHeight: height} = chart;
    return Plotly.react(chart, data, width ? {...layout, width, height} : layout, CONFIG);
  }

  const resizer = new ResizeObserver(entries => {
    for (const {target: chart} of entries) {
      const {offsetWidth: width, offsetHeight: height, layout} = chart;
      if (width && (width !== layout.width || height !== layout.height)) draw(chart);
    }
  });

  lcsvne.redrawCharts = () => drawn.forEach((_, id) => draw(lcsvne.byId(id)));

  // `clicked` gets the point that the user clicks.
  lcsvne.plot = async (id, figure, clicked = null) => {
    await loadPlotly();
    const text = JSON.stringify(figure), chart = lcsvne.byId(id), first = !drawn.has(id);
    if (drawn.get(id) === text) return;
    drawn.set(id, text);
    await draw(chart);
    if (first && clicked) chart.on("plotly_click", ({points}) => clicked(points[0]));
    if (first) resizer.observe(chart);
  };
})();
