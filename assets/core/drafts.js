// The one path of a drag. The tab in view gets a draft (callbacks/tab.py) with only what the sliders change, and its
// whole answer follows when the hand stops. One request is in flight at a time, and the next has the latest values.
import { build, element, plotOf, write } from "./dom.js";
import { draftable } from "./questions.js";
import { request } from "./request.js";
import { filtered, same } from "./state.js";
import { isDragging, state, watch } from "./store.js";

// Without a redraw, Plotly moves the lines and leaves the hundreds of data markers alone.
const INSTANT = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
const POINTS = ["x", "y", "text", "customdata"];
/** By live part: the trees that a draft last gave it. @type {WeakMap<Element, any[]>} */
const drawn = new WeakMap();
let isFollowing = false;

/** A line that changes its name or its style needs a redraw, which also mends the legend.
 * @type {(plot: any, traces: Json) => void} */
function move(plot, traces) {
  /** @type {{data: Json[], traces: number[]}} */
  const frame = { data: [], traces: [] };
  plot.data.forEach((/** @type {Json} */ trace, /** @type {number} */ index) => {
    const changes = filtered(traces[trace.meta] ?? {}, (value, key) => !same(value, trace[key]));
    if (!Object.keys(changes).length) return;
    frame.data.push(changes);
    frame.traces.push(index);
  });
  const redraw = frame.data.some((changes) => Object.keys(changes).some((key) => !POINTS.includes(key)));
  // A frame that a later one overtakes is rejected.
  if (frame.data.length) window.Plotly.animate(plot, frame, { ...INSTANT, frame: { duration: 0, redraw } }).catch(() => {});
}

/** @type {(view: string, draft: Json) => void} */
function show(view, { charts, parts }) {
  for (const [name, traces] of Object.entries(charts)) {
    const plot = plotOf(name);
    // A chart that is scrolled out of sight waits for the whole answer.
    const { top = 0, bottom = 0 } = plot?.getBoundingClientRect() ?? {};
    if (plot?.data && bottom > 0 && top < innerHeight) move(plot, traces);
  }
  for (const [name, trees] of Object.entries(parts)) {
    const part = element(`panel-${view}`).querySelector(`[data-live="${name}"]`);
    if (!part || same(drawn.get(part), trees)) continue;
    drawn.set(part, trees);
    if (trees.length === 1 && typeof trees[0] === "string") write(part, trees[0]);
    else part.replaceChildren(...trees.map((/** @type {any} */ tree) => build(tree)));
  }
}

async function follow() {
  if (isFollowing) return;
  isFollowing = true;
  for (let sent; isDragging && sent !== state.params; ) {
    const { view } = state;
    const scene = draftable(view)?.scene;
    if (!scene) break;
    sent = state.params;
    const draft = await request(`api/draft?q=${encodeURIComponent(JSON.stringify({ scene, params: sent }))}`);
    const entry = draftable(view);
    // Without a draft the whole answer will do, and it explains any error.
    if (entry?.scene !== scene || !draft.charts) continue;
    entry.drafted = true;
    show(view, draft);
  }
  isFollowing = false;
}

export const followDrags = () => watch((now) => now.params, follow, true);
