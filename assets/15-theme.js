// Light or dark. The page follows CSS; graphs and charts get their colours swapped.
"use strict";

(() => {
  const root = document.documentElement, system = matchMedia("(prefers-color-scheme: dark)");
  let looks = null;
  const read = () => looks ??= JSON.parse(document.querySelector("[data-looks]").dataset.looks);

  lcsvne.themed = json => root.dataset.theme !== "dark" ? json :
    json.replace(/(?<=[" ])#[0-9a-f]{6}(?=[",)])/g, colour => read().dark[colour] ?? colour);
  lcsvne.stylesheet = () => JSON.parse(lcsvne.themed(JSON.stringify(read().stylesheet)));

  function apply(theme) {
    root.dataset.theme = theme ?? (system.matches ? "dark" : "light");
    for (const graph of Object.values(lcsvne.graphs)) if (graph.attached) graph.restyle();
    lcsvne.redrawCharts?.();
  }

  lcsvne.actions.theme = () => {
    const theme = root.dataset.theme === "dark" ? "light" : "dark";
    lcsvne.habits.set("theme", theme);
    apply(theme);
  };
  system.addEventListener("change", () => apply(lcsvne.habits.get("theme")));
  apply(lcsvne.habits.get("theme"));
})();
