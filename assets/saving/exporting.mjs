// Saving. The server makes every file; a map's PNG is its SVG, drawn by the browser.
import {editor} from "../editor/view.mjs";
import {live} from "../live/view.mjs";
import {download, when} from "../ui/dom.mjs";
import {say} from "../ui/messages.mjs";
import {themedColour} from "../ui/theme.mjs";
import {currentView, declare} from "../ui/views.mjs";
import {files} from "./sharing.mjs";

const PNG_SCALE = 3;

declare("save", kind => {
  if (editor.isPreviewing()) return say("This is a preview. Choose Use this network or Cancel first.");
  if (kind !== "svg" && kind !== "png") return when(live.isCurrent, () => files.send("save", kind));
  const map = currentView()?.map;
  const isOnScreen = map && getComputedStyle(map.canvases[0].frame).visibility === "visible";
  if (!isOnScreen) return say("Go to a view that shows the map first.");
  map.exportTo(async pictures => {
    const titles = Object.keys(pictures);
    for (const title of titles) {
      const name = titles.length > 1 ? `substrate.${title.replace(" (beside)", "")}` : "substrate";
      const svg = inTheme(pictures[title]);
      download({name: `${name}.${kind}`, text: kind === "svg" ? svg : await asPng(svg)});
    }
  });
});

/** @param {string} svg */
function inTheme(svg) {
  const picture = new DOMParser().parseFromString(svg, "image/svg+xml");
  for (const paint of ["fill", "stroke"]) {
    for (const shape of picture.querySelectorAll(`[${paint}]`)) {
      shape.setAttribute(paint, themedColour(shape.getAttribute(paint) ?? ""));
    }
  }
  return new XMLSerializer().serializeToString(picture);
}

/** @param {string} svg */
async function asPng(svg) {
  const image = new Image();
  image.src = URL.createObjectURL(new Blob([svg], {type: "image/svg+xml"}));
  await image.decode();
  const canvas = new OffscreenCanvas(image.width * PNG_SCALE, image.height * PNG_SCALE);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return canvas.convertToBlob();
}
