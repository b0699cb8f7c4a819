// What Dash and Plotly put on the window, for `tsc --checkJs`.
import type * as Client from "react-dom/client";
import type * as Dom from "react-dom";

declare global {
  const React: typeof import("react");
  const ReactDOM: typeof Client & typeof Dom;
  const dash_clientside: {set_props(id: string, props: object): void};
  const SITE: {version: string, files: string[]}; // only in site/offline.mjs
  var Plotly: {
    react(element: HTMLElement, data: object[], layout: object, config: object): Promise<unknown>;
    downloadImage(element: HTMLElement, options: object): Promise<string>;
  };
}
