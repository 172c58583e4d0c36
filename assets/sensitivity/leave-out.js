// Leaving dates out: the gestures of the card on the Sensitivity tab.
import { actions, onPlot } from "../core/dom.js";
import { isRunningHere } from "../core/jobs.js";
import { withControls } from "../core/state.js";
import { change } from "../core/store.js";
import { inputs } from "../core/tabs.js";

const [CARD, BOX] = ["leaveout", "leaveout-dates"];

/** @param {string} dates */
function refitWithout(dates) {
  change(withControls, { [BOX]: dates });
  if (dates.trim()) actions.runJob(CARD);
}

inputs.fitting = () => isRunningHere("fit");
actions.leaveOut = refitWithout;

addEventListener("keydown", ({ key, target }) => {
  if (key === "Enter" && target instanceof HTMLInputElement && target.id === BOX) refitWithout(target.value);
});

onPlot("#graph-leaveout-returns", "plotly_selected", (_, selected) => {
  const ends = selected?.range?.x?.map((/** @type {string} */ end) => end.slice(0, 10));
  if (ends) refitWithout(ends.sort().join(" to "));
});
