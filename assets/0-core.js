// @ts-check
// What the other scripts share; typings/svdash.d.ts explains each member. Dash loads this folder in alphabetical
// order, so this file comes first.
"use strict";

Object.assign(window, {
  svdash: {
    settings: null, // like the other nulls here, set by start.js before anything reads it
    actions: {},
    on: {},
    inputs: {},
    answered: {},
    state: {
      params: null,
      settled: null,
      ghost: null,
      zoomEpoch: 0,
      zoom: {},
      view: "curves",
      lesson: "",
      controls: {},
      pick: "paper",
      closesOnly: false,
      selection: null,
      datasets: {},
      fits: [],
      provisional: [],
      results: {},
      kept: {},
    },
  },
});

svdash.element = (id) => document.getElementById(id);
svdash.same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

// For elements that Dash leaves empty. Text is only ever set as text.
svdash.write = (id, text) => {
  const element = svdash.element(id);
  if (element.textContent === text) return;
  // A new text node would have every :has() rule checked again, at each step of a drag.
  if (text && element.firstChild instanceof Text && element.childNodes.length === 1) element.firstChild.data = text;
  else element.textContent = text;
};

// With a topic, an empty text clears only a notice on that topic.
svdash.notify = (text, topic = "", tone = "problem") => {
  const bar = svdash.element("notice-bar");
  if (!text && topic && bar.dataset.topic !== topic) return;
  Object.assign(bar.dataset, { topic, tone });
  svdash.write("notice", text);
};

svdash.actions.dismiss = () => svdash.notify("");

document.addEventListener("click", (event) => {
  const control = /** @type {Element} */ (event.target).closest("[data-action]");
  if (!(control instanceof HTMLElement) || !svdash.settings) return;
  event.preventDefault();
  svdash.actions[control.dataset.action ?? ""](control.dataset.value ?? "", control);
});
