// In place of core/dash.js: plain elements, Plotly, and fits that the file holds.
import { build, element, make } from "../core/dom.js";
import { filtered } from "../core/state.js";
import { state } from "../core/store.js";
import { essenceOf, formOfFit } from "../fit/fits.js";
import { held, sceneOf, unpacked, within } from "./held.js";

/** @type {Record<string, (...values: any[]) => unknown>} */
export const listeners = {};
/** @type {(id: string) => Json} */
export const propsOf = () => ({});
/** @type {WeakMap<Element, Json>} */
const configs = new WeakMap();

const resizing = new ResizeObserver((entries) => {
  for (const { target, contentRect } of entries) if (contentRect.width && "layout" in target) window.Plotly.Plots.resize(target).catch(() => {});
});

/** @type {(graph: Element, figure: Json) => Promise<void>} */
async function draw(graph, { data, layout }) {
  await window.svdashPlotly;
  /** @type {any} */
  const plot = graph.firstChild;
  const isNew = !plot.layout;
  if (!data.length || !graph.isConnected) return;
  window.Plotly.react(plot, data, { ...layout, autosize: true }, { ...configs.get(graph), responsive: false });
  if (!isNew) return;
  resizing.observe(plot);
  plot.on("plotly_click", (/** @type {Json} */ click) => listeners[`${graph.id.replace("graph-", "")}Clicked`]?.(click));
}

/** @type {Record<string, (props: Json) => Node>} */
const MAKERS = {
  // A chart that is there already is kept, since an update is quicker than a new one.
  graph({ id, className, figure, config }) {
    const graph = element(id) ?? make("div", { id, className }, make("div"));
    configs.set(graph, config);
    draw(graph, figure);
    return graph;
  },
  slider: ({ id, min, max, step, value }) => make("div", { id }, make("input", { type: "range", role: "slider", min, max, step, value, ariaValueNow: value })),
};

/** @type {(holder: Element, trees: any[]) => void} */
export function fill(holder, trees) {
  const plots = [...holder.querySelectorAll(".js-plotly-plot")];
  holder.replaceChildren(...trees.map((tree) => build(tree, MAKERS)));
  for (const plot of plots.filter(({ isConnected }) => !isConnected)) {
    resizing.unobserve(plot);
    window.Plotly.purge(plot);
  }
}

/** The job's outcome. @type {(order: Json) => Json} */
function fitFor({ form }) {
  const wanted = essenceOf(filtered(form, (value, field) => field !== "power" || value === "1"));
  const views = within(sceneOf(state), "views").filter((/** @type {any} */ view) => within(view, "fit"));
  const fits = views.map((/** @type {any} */ view) => ({ form: unpacked(within(view, "form")), fit: unpacked(within(view, "fit")) }));
  const found = fits.find((/** @type {Json} */ one) => [one.form, formOfFit(one.fit)].map(essenceOf).includes(wanted));
  return found ? { state: "done", result: found.fit } : { state: "failed", message: held("words", "notHeld") };
}

/** @type {(id: string, props: Json) => void} */
export function setProps(id, { children, figure, data, ...others }) {
  if (id === "fit-order") return void setTimeout(() => listeners.jobEnded({ run: data.run, ...fitFor(data.order) }, "fit-bar"));
  const target = id.startsWith("slider-") ? element(id).firstChild : element(id);
  if (!target) return;
  if (children) fill(target, children);
  if (figure) draw(target, figure);
  Object.assign(target, others, "value" in others && { ariaValueNow: others.value });
}

/** @param {string} name */
export const sliderHandle = (name) => document.querySelector(`#slider-${name} input`);

/** @param {(name: string, position: number) => void} listener */
export function onSliderMoved(listener) {
  document.addEventListener("input", ({ target }) => {
    if (!(target instanceof HTMLInputElement) || target.type !== "range") return;
    target.ariaValueNow = target.value;
    listener(String(target.parentElement?.id).replace("slider-", ""), target.valueAsNumber);
  });
}
