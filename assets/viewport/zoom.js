// A long series is drawn from its peaks. A zoom on one joins its question, so that the answer holds every value in view.
import { onPlot } from "../core/dom.js";
import { change } from "../core/store.js";

onPlot(".graph", "plotly_relayout", (plot, moved) => {
  const { meta, xaxis, yaxis } = plot.layout;
  if (meta !== "thinned" || !Object.keys(moved).some((key) => key.startsWith("xaxis"))) return;
  const ranges = xaxis.autorange ? null : { xaxis: [...xaxis.range], yaxis: yaxis.autorange ? null : [...yaxis.range] };
  change((state) => {
    const question = plot.closest("[data-question]")?.dataset.question ?? state.view;
    return { ...state, zoom: { ...state.zoom, [question]: { ...state.zoom[question], [plot.closest("[id^=graph-]").id]: ranges } } };
  });
});
