// What the file holds, and the part of it that answers the state.
import { same, settings } from "../core/state.js";
import { fitInForce } from "../fit/fits.js";

/** @type {(node: any) => any} */
const opened = (node) => (node?.$ === undefined ? node : window.svdashParts.at(node.$));

/** A whole copy, which Plotly is free to change. @type {(node: any) => any} */
export function unpacked(node) {
  const value = opened(node);
  if (!value || typeof value !== "object") return value;
  return Array.isArray(value) ? value.map(unpacked) : Object.fromEntries(Object.entries(value).map(([key, child]) => [key, unpacked(child)]));
}

/** One level of what lies along a path. All of it at once would take too long. @type {(node: any, ...path: (string | number)[]) => any} */
export const within = (node, ...path) => opened(path.reduce((holder, key) => opened(holder)?.[key], node));

/** @type {(...path: (string | number)[]) => any} */
export const held = (...path) => within(window.svdashParts[0], ...path);

/** A guide has no scene of its own. @type {(state: State) => any} */
export const sceneOf = (state) => (settings.lessons[state.lesson]?.view ? held("lessons", state.lesson) : held("series", state.pick));

/** The scene's answers with the fit that is in force. @type {(state: State) => any} */
export const viewOf = (state) => within(sceneOf(state), "views")?.find((/** @type {any} */ view) => same(unpacked(within(view, "fit", "options")), fitInForce(state)?.options));
