// Leaving dates out: the gestures of the card on the Sensitivity tab.
import { actions, element, onPlot } from "../core/dom.js";
import { isRunningHere } from "../core/jobs.js";
import { selectionOf, withControls } from "../core/state.js";
import { change, state } from "../core/store.js";
import { inputs, withView } from "../core/tabs.js";

const [CARD, BOX] = ["leaveout", "leaveout-dates"];

/** @param {string} dates */
function refitWithout(dates) {
  change(withControls, { [BOX]: dates });
  if (dates.trim()) actions.runJob(CARD);
}

inputs.fitting = () => isRunningHere("fit");
actions.leaveOut = refitWithout;

actions.leaveOutPrints = () => {
  change(withView, "map");
  refitWithout(selectionOf(state)?.false_prints.map((ends) => ends.join(" to ")).join(", ") ?? "");
  // The cards above take their height when their answers come.
  const following = new ResizeObserver(() => element(`panel-${CARD}`).scrollIntoView());
  following.observe(element("panel-map"));
  for (const type of ["pointerdown", "wheel", "keydown"]) addEventListener(type, () => following.disconnect(), { once: true, passive: true });
};

addEventListener("keydown", ({ key, target }) => {
  if (key === "Enter" && target instanceof HTMLInputElement && target.id === BOX) refitWithout(target.value);
});

onPlot("#graph-leaveout-returns", "plotly_selected", (_, selected) => {
  const ends = selected?.range?.x?.map((/** @type {string} */ end) => end.slice(0, 10));
  if (ends) refitWithout(ends.sort().join(" to "));
});
