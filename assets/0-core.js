// What the other scripts share. Dash loads this folder in alphabetical order, so this file comes first.
"use strict";

window.svdash = {
  settings: null, // from layouts/page.py
  actions: {}, // run by a click on an element with data-action
  on: {}, // run by Dash when a control changes: see forward() in callbacks/wiring.py
  state: {
    params: null, // as on the sliders just now
    settled: null, // the last parameters that were valid and at rest
    ghost: null,
    zoomEpoch: 0, // raised to undo a zoom on the main charts
    view: "curves",
    lesson: "",
    controls: {},
    pick: "paper",
    selection: null, // the server's description of the returns in use
    datasets: {}, // the user's own series, by pick: "upload" and "simulated"
    fits: [], // oldest first
    provisional: null, // the estimate while its bootstrap runs
    comparison: null,
  },

  element: (id) => document.getElementById(id),
  put: (id, props) => window.dash_clientside.set_props(id, props),
  propsOf: (id) => window.dash_component_api.getLayout(id).props,
  same: (a, b) => JSON.stringify(a) === JSON.stringify(b),

  // For elements that Dash leaves empty. Text is only ever set as text.
  write(id, text) {
    const element = svdash.element(id);
    if (element.textContent !== text) element.textContent = text;
  },

  // With a topic, an empty text clears only a notice on that topic.
  notify(text, topic = "", tone = "problem") {
    const bar = svdash.element("notice-bar");
    if (!text && topic && bar.dataset.topic !== topic) return;
    Object.assign(bar.dataset, { topic, tone });
    svdash.write("notice", text);
  },
};

svdash.actions.dismiss = () => svdash.notify("");

window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.svdash = new Proxy(svdash.on, {
  get: (handlers, name) => () => {
    const { triggered, inputs_list: inputs } = window.dash_clientside.callback_context;
    const changes = triggered.length
      ? triggered.map((change) => [change.prop_id.split(".")[0], change.value])
      : inputs.map((input) => [input.id, input.value]);
    for (const [id, value] of changes) handlers[name](id, value);
  },
});

document.addEventListener("click", (event) => {
  const control = event.target.closest("[data-action]");
  if (!control || !svdash.settings) return;
  event.preventDefault();
  svdash.actions[control.dataset.action](control.dataset.value, control);
});
