// The state in force, and the one function that changes it. All that is drawn, asked, saved or linked watches it.
import { same } from "./state.js";

const REST_MILLISECONDS = 400;

/** Undefined until the page has loaded. @type {State} */
export let state;
export let isDragging = false;
let resting = 0;

/** @type {{select: (state: State) => any, react: (value: any) => void, duringDrag: boolean, seen?: {value: any}}[]} */
const watchers = [];

/** Calls `react` whenever what `select` takes from the state changes. Most wait for a drag to end.
 * @type {<T>(select: (state: State) => T, react: (value: T) => void, duringDrag?: boolean) => void} */
export function watch(select, react, duringDrag = false) {
  watchers.push({ select, react, duringDrag });
}

/** Also for a watcher that reads something outside the state, such as the screen's size or the running jobs. */
export function refresh() {
  for (const watcher of state ? watchers : []) {
    if (isDragging && !watcher.duringDrag) continue;
    const value = watcher.select(state);
    if (watcher.seen && same(watcher.seen.value, value)) continue;
    watcher.seen = { value };
    watcher.react(value);
  }
}

/** @type {<A extends any[]>(gesture: (state: State, ...rest: A) => State, ...rest: A) => void} */
export function change(gesture, ...rest) {
  if (!state) return;
  const next = gesture(state, ...rest);
  // Anything but the sliders, such as a fit's arrival, must show at once.
  if (!same({ ...state, params: null, leader: null }, { ...next, params: null, leader: null })) isDragging = false;
  state = next;
  refresh();
}

/** A step of a drag. @type {typeof change} */
export function drag(gesture, ...rest) {
  isDragging = true;
  clearTimeout(resting);
  resting = setTimeout(endDrag, REST_MILLISECONDS);
  state = gesture(state, ...rest);
  refresh();
}

export function endDrag() {
  isDragging = false;
  refresh();
}

/** @param {State} first */
export function start(first) {
  state = first;
  refresh();
}
