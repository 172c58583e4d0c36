// @ts-check
// A long series is drawn from its peaks. A zoom on one joins its question, so that the answer holds every value in view.
"use strict";

(() => {
  const { state } = svdash;
  const watched = new WeakSet();

  /** @param {any} plot */
  function zoomed(plot) {
    const question = plot.closest("[data-question]")?.dataset.question ?? state.view;
    const { id } = plot.closest("[id^=graph-]");
    const { xaxis, yaxis } = plot.layout;
    const ranges = xaxis.autorange ? undefined : { xaxis: [...xaxis.range], yaxis: yaxis.autorange ? null : [...yaxis.range] };
    state.zoom[question] = { ...state.zoom[question], [id]: ranges };
    svdash.refresh();
  }

  // Plotly's events do not bubble, so a chart is watched from its first touch.
  addEventListener("pointerdown", ({ target }) => {
    /** @type {any} */
    const plot = target instanceof Element && target.closest(".js-plotly-plot");
    if (plot?.layout?.meta !== "thinned" || watched.has(plot)) return;
    watched.add(plot);
    plot.on("plotly_relayout", (/** @type {Json} */ change) => Object.keys(change).some((key) => key.startsWith("xaxis")) && zoomed(plot));
  }, true);
})();
