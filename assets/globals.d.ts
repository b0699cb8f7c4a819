// For `tsc --checkJs`: what Dash and Plotly put on the window, and the types that many scripts use.
import type * as Client from "react-dom/client";
import type * as Dom from "react-dom";

declare global {
  type Command = import("./ui/channel.mjs").Command;
  type Reply = import("./ui/channel.mjs").Reply;
  type View = import("./ui/views.mjs").View;
  type Keys = Record<string, [action: string, value?: any]>; // by the key's name, such as "Shift ArrowLeft"
  type Camera = [x: number, y: number, scale: number];
  type Point = {x: number, y: number};

  const React: typeof import("react");
  const ReactDOM: typeof Client & typeof Dom;
  const dash_clientside: {set_props(id: string, props: object): void};
  const SITE: {version: string, files: string[]}; // only in site/offline.mjs
  var Plotly: {
    react(element: HTMLElement, data: object[], layout: object, config: object): Promise<unknown>;
    downloadImage(element: HTMLElement, options: object): Promise<string>;
  };
}
