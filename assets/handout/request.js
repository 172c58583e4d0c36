// In place of core/request.js: each question is answered from what the file holds.
import { control, selectionOf, settings } from "../core/state.js";
import { state } from "../core/store.js";
import { positionOf } from "../sliders/values.js";
import { drawSliders } from "./figures.js";
import { held, sceneOf, unpacked, viewOf, within } from "./held.js";

export const UNREACHABLE = "";
/** The script draws these itself, so they have no figures of their own. */
const DRAWN = ["parts", "published", "one_factor"];

/** @type {(now: State) => boolean} */
export const lacksSquares = (now) => now.view === "curves" && Number(now.params.nu) <= 4;

/** @param {string} screen */
function curves(screen) {
  const scales = control(state, "overlays").filter((/** @type {string} */ name) => !DRAWN.includes(name)).sort();
  const reply = unpacked(within(viewOf(state), "curves", control(state, "power"), scales.join(), screen));
  if (!reply || (lacksSquares(state) && control(state, "power") === "2")) return {}; // main.js is about to mend either
  for (const curve of ["leverage", "acf"]) drawSliders(reply.props[`graph-${curve}`].figure, curve, state);
  if (lacksSquares(state)) reply.props["caption-acf"].children = [["strong", { id: "note-acf", className: "miss" }, held("words", "noSquares")]];
  return reply;
}

/** A lesson on another tab has its charts at some values of its slider. @param {string} screen */
function nearestFrame(screen) {
  const frames = within(viewOf(state), "frames");
  if (!frames || state.view !== settings.lessons[state.lesson]?.view) return {};
  const [name, values] = [frames.slider, unpacked(frames.values)];
  const distances = values.map((/** @type {number} */ value) => name && Math.abs(positionOf(name, value) - positionOf(name, Number(state.params[name]))));
  const place = Math.max(distances.indexOf(Math.min(...distances)), 0);
  const reply = unpacked(within(frames.replies, place, screen));
  const axes = unpacked(sceneOf(state).mapAxes);
  /** @type {(tree: any) => void} */
  const moveDot = (tree) => {
    const dot = tree?.[1]?.id === "graph-map" && tree[1].figure.data.find((/** @type {Json} */ trace) => trace.meta === "sliders");
    if (dot && axes.length) Object.assign(dot, { x: [state.params[axes[0]]], y: [state.params[axes[1]]] });
    else if (Array.isArray(tree)) tree.forEach(moveDot);
  };
  reply.props["handout-stage"].children.forEach(moveDot);
  const isBetween = name && values[place] !== state.params[name];
  const note = isBetween ? `Drawn at ${values[place]}, the nearest value of the slider that this file holds.` : "";
  return { props: { ...reply.props, "handout-nearest": { children: [note] } } };
}

/** @type {Record<string, (screen: string) => Json | undefined>} */
const ANSWERS = {
  curves,
  select: (screen) => unpacked(within(sceneOf(state), "select", screen)),
  estimates: (screen) => unpacked(within(viewOf(state), "estimates", screen)),
  profiles: () => unpacked(within(viewOf(state), "profiles")),
  lesson: (screen) => unpacked(held("course", state.lesson, screen)) ?? { props: { lesson: { children: [] } } },
  share: () => ({ error: "no panel" }), // a QR code of a file's address would lead nowhere
};

/** @type {(path: string, body?: Json) => Promise<Json>} */
export async function request(path, { screen } = {}) {
  const name = path.replace("api/ask/", "");
  const answer = ANSWERS[name] ?? (name in settings.tabs && selectionOf(state) ? nearestFrame : null);
  return answer?.(screen?.narrow ? "narrow" : screen ? "large" : "usual") ?? {};
}
