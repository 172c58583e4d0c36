// Where the scripts meet Dash. docs/development.md lists what here is not Dash's public interface.

/** @type {(id: string, props: Json) => void} */
export const setProps = (id, props) => window.dash_clientside.set_props(id, props);

/** @type {(id: string) => Json} */
export const propsOf = (id) => window.dash_component_api.getLayout(id).props;

/** The clientside callbacks that callbacks/registry.py and callbacks/jobs.py declare. None has an output.
 * @type {Record<string, (...values: any[]) => unknown>} */
export const listeners = {};
window.dash_clientside ??= {};
window.dash_clientside.svdash = new Proxy(listeners, {
  get: (_, name) => (/** @type {any[]} */ ...values) => void listeners[String(name)](...values),
});

/** A component for plain HTML. layouts/static.py says why, and makes its trees. @param {{trees: any[]}} props */
export function Static({ trees }) {
  const { createElement, Fragment, useMemo } = window.React;
  // drafts.js replaces what a live part holds, behind React's back. A new key makes React build that part afresh.
  /** @type {(props: Json) => Json} */
  const keyed = (props) => ("data-live" in props ? { ...props, key: Math.random() } : props);
  /** @type {(tree: any) => unknown} */
  const built = (tree) => (Array.isArray(tree) ? createElement(tree[0], keyed(tree[1]), ...tree.slice(2).map(built)) : tree);
  return useMemo(() => createElement(Fragment, null, ...trees.map(built)), [trees]);
}

/** Dash gives a slider's handle no name, and reads out its position in place of its value. @param {string} name */
export const sliderHandle = (name) => document.querySelector(`#slider-${name} [role=slider]`);

/** A callback on the slider's `value` would hear of a move two frames later. A handle that the user moves has the focus.
 * @param {(name: string, position: number) => void} listener */
export function onSliderMoved(listener) {
  new MutationObserver((records) => {
    const handle = document.activeElement;
    const name = records.some(({ target }) => target === handle) && handle?.closest("[id^=slider-]")?.id.replace("slider-", "");
    if (name) listener(name, Number(handle?.getAttribute("aria-valuenow")));
  }).observe(document.documentElement, { subtree: true, attributeFilter: ["aria-valuenow"] });
}
