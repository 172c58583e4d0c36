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
  urlPrefix: () => JSON.parse(svdash.element("_dash-config").textContent).requests_pathname_prefix,

  // Dash reports a failed request only to the console. The listener gets the id of the callback's first output.
  onFailedCallback(listener) {
    const plainFetch = window.fetch.bind(window);
    window.fetch = async (url, options) => {
      if (!String(url).includes("_dash-update-component")) return plainFetch(url, options);
      const response = await plainFetch(url, options).catch(() => null);
      if (response?.ok) return response;
      // Only the start of the body is read, since the rest may hold a whole file.
      listener(/^\{"output":"\.*([\w-]+)\./.exec(String(options?.body))?.[1] ?? "", response?.status);
      return new Response(null, { status: 204 }); // Dash reads this as "nothing changed", and tidies up
    };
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
