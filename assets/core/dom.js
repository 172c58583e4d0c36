// The page's elements, its notices, and the clicks on its buttons.
import { state } from "./store.js";

/** By name: what a click on an element with this `data-action` does with its `data-value`.
 * @type {Record<string, (value: string, element?: HTMLElement) => unknown>} */
export const actions = {};

/** @type {(id: string) => any} */
export const element = (id) => document.getElementById(id);

/** @type {(chart: string) => any} */
export const plotOf = (chart) => document.querySelector(`#graph-${chart} .js-plotly-plot`);

/** For elements that Dash leaves empty. Text is only ever set as text.
 * @type {(target: string | Element, text: string) => void} */
export function write(target, text) {
  /** @type {Element} */
  const holder = typeof target === "string" ? element(target) : target;
  if (holder.textContent === text) return;
  // A new text node would have every :has() rule checked again, at each step of a drag.
  if (text && holder.firstChild instanceof Text && holder.childNodes.length === 1) holder.firstChild.data = text;
  else holder.textContent = text;
}

/** With the subscripts of symbols such as τ_Y set low. @type {(id: string, text: string) => void} */
export function writeSymbols(id, text) {
  const [holder, pieces] = [element(id), text ? text.split(/_(XY|XZ|YZ|Y|Z)\b/) : []];
  if (holder.children.length !== pieces.length) holder.replaceChildren(...pieces.map((_, place) => make(place % 2 ? "sub" : "span")));
  pieces.forEach((piece, place) => write(holder.children[place], piece));
}

/** @type {(tag: string, properties?: Json, ...children: (Node | string)[]) => any} */
export function make(tag, { dataset, ...properties } = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  Object.assign(made.dataset, dataset);
  made.append(...children);
  return made;
}

/** @type {Record<string, string>} */
const ATTRIBUTES = { className: "class", htmlFor: "for", defaultValue: "value" };

/** From a tree of layouts/static.py. `makers` has a function for each tag that is not HTML's.
 * @type {(tree: any, makers?: Record<string, (props: Json) => Node>, namespace?: string) => Node} */
export function build(tree, makers = {}, namespace = "http://www.w3.org/1999/xhtml") {
  if (!Array.isArray(tree)) return new Text(tree ?? "");
  const [tag, { style = {}, ...attributes }, ...children] = tree;
  if (tag in makers) return makers[tag](attributes);
  const own = tag === "math" ? "http://www.w3.org/1998/Math/MathML" : namespace;
  const made = /** @type {HTMLElement} */ (document.createElementNS(own, tag));
  for (const [name, value] of Object.entries(attributes)) if (value !== false && value !== null) made.setAttribute(ATTRIBUTES[name] ?? name, value);
  for (const [name, value] of Object.entries(style)) made.style.setProperty(name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`), value);
  made.append(...children.map((child) => build(child, makers, own)));
  return made;
}

/** With a topic, an empty text clears only a notice on that topic. @type {(text: string, topic?: string, tone?: Tone) => void} */
export function notify(text, topic = "", tone = "problem") {
  const bar = element("notice-bar");
  if (!text && topic && bar.dataset.topic !== topic) return;
  Object.assign(bar.dataset, { topic, tone });
  write("notice", text);
}

/** Plotly's events do not bubble, so a chart is listened to from its first touch.
 * @type {(selector: string, event: string, listener: (plot: any, detail: any) => void) => void} */
export function onPlot(selector, event, listener) {
  const heard = new WeakSet();
  addEventListener("pointerdown", ({ target }) => {
    /** @type {any} */
    const plot = target instanceof Element && target.closest(selector) && target.closest(".js-plotly-plot");
    if (!plot || heard.has(plot)) return;
    heard.add(plot);
    plot.on(event, (/** @type {any} */ detail) => listener(plot, detail));
  }, true);
}

actions.dismiss = () => notify("");

document.addEventListener("click", (event) => {
  const control = /** @type {Element} */ (event.target).closest("[data-action]");
  if (!(control instanceof HTMLElement) || !state) return;
  event.preventDefault();
  actions[control.dataset.action ?? ""](control.dataset.value ?? "", control);
});
