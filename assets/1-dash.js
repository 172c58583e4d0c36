// @ts-check
// All that the scripts know about Dash. Much of it is not Dash's public interface, so
// tests/browser/test_dash_internals.py checks each assumption by name.
"use strict";

svdash.put = (id, props) => window.dash_clientside.set_props(id, props);
svdash.propsOf = (id) => window.dash_component_api.getLayout(id).props;

// Every clientside callback in the namespace "svdash" calls the handler of its name, once for each changed input.
window.dash_clientside ??= {};
window.dash_clientside.svdash = new Proxy(svdash.on, {
  get: (handlers, name) => () => {
    /** @type {{triggered: Json[], inputs_list: Json[]}} */
    const { triggered, inputs_list: inputs } = window.dash_clientside.callback_context;
    const changes = triggered.length
      ? triggered.map((change) => [change.prop_id.split(".")[0], change.value])
      : inputs.map((input) => [input.id, input.value]);
    for (const [id, value] of changes) handlers[String(name)](id, value);
  },
});

// A component as Dash finds it, by namespace and type. layouts/static.py says why, and makes its trees.
svdash.Static = ({ trees }) => {
  const { createElement, Fragment, useMemo } = window.React;
  // drafts.js replaces what a live part holds, behind React's back. A new key makes React build that part afresh.
  /** @type {(props: Json) => Json} */
  const keyed = (props) => ("data-live" in props ? { ...props, key: Math.random() } : props);
  /** @type {(tree: any) => unknown} */
  const element = (tree) => (Array.isArray(tree) ? createElement(tree[0], keyed(tree[1]), ...tree.slice(2).map(element)) : tree);
  return useMemo(() => createElement(Fragment, null, ...trees.map(element)), [trees]);
};

svdash.dash = {
  config: () => JSON.parse(svdash.element("_dash-config").textContent),

  // The request that Dash's renderer would make. Through the renderer, a question would take three passes of 30 ms.
  call(first, inputs, state = {}, query = {}) {
    /** @type {(address: string, value?: Json) => Json} */
    const property = (address, value) => ({ id: address.split(".")[0], property: address.split(".")[1], value });
    /** @type {(values: Json) => Json[]} */
    const properties = (values) => Object.entries(values).map((entry) => property(...entry));
    const several = svdash.settings.callbacks.find((name) => name.startsWith(`..${first}.`));
    const outputs = several?.slice(2, -2).split("...").map((address) => property(address)) ?? property(first);
    const { requests_pathname_prefix: prefix, end_id: endId } = svdash.dash.config();
    return fetch(`${prefix}_dash-update-component?${new URLSearchParams({ endId, ...query })}`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ output: several ?? first, outputs, inputs: properties(inputs), state: properties(state), changedPropIds: Object.keys(inputs) }),
    });
  },

  // A background callback's protocol: the first call gives handles, and later ones with those give its status.
  job: {
    start: (name, order) => svdash.dash.call(`${name}-outcome.data`, { [`${name}-trigger.data`]: 1 }, { [`${name}-order.data`]: order }),
    poll: (name, { cacheKey, job }) => svdash.dash.call(`${name}-outcome.data`, { [`${name}-trigger.data`]: null }, { [`${name}-order.data`]: null }, { cacheKey, job }),
    status: (name, { response, progress }) => response?.[`${name}-outcome`]?.data ?? progress?.[`${name}-progress.data`],
    cancel: (name, { job }) => svdash.dash.call(`${name}-cancel.id`, { [`${name}-cancel.n_clicks`]: 1 }, {}, { cancelJob: job }),
  },

  sliderHandle: (name) => document.querySelector(`#slider-${name} [role=slider]`),

  // A callback would hear of a move a frame or two later. The position is null for a handle that has just appeared.
  onSliderHandle(listener) {
    new MutationObserver((records) => {
      for (const handle of new Set(records.map((record) => /** @type {Element} */ (record.target)))) {
        const name = handle.closest("[id^=slider-]")?.id.replace("slider-", "");
        const isNew = records.some((record) => record.target === handle && record.oldValue === null);
        if (name) listener(name, isNew ? null : Number(handle.getAttribute("aria-valuenow")));
      }
    }).observe(document.documentElement, { subtree: true, attributeOldValue: true, attributeFilter: ["aria-valuenow"] });
  },
};
