// The Simulator tab's two buttons.
import { actions, notify } from "../core/dom.js";
import { ask } from "../core/questions.js";
import { control, withControls } from "../core/state.js";
import { change, state } from "../core/store.js";
import { tabQuestion } from "../core/tabs.js";
import { withDataset, withoutDataset } from "./series.js";

actions.anotherPath = () => change(withControls, { "simulate-seed": String(Math.trunc(Number(control(state, "simulate-seed")) || 0) + 1) });

actions.adoptPath = async () => {
  const { lesson } = state;
  const { error, reading, packed, truth } = await ask("adopt", tabQuestion(state, "simulator"));
  if (error || lesson !== state.lesson) return notify(error ?? "");
  change((now) => ({ ...withDataset(withoutDataset(now, "simulated"), "simulated", { reading, packed, truth }), params: now.params, pick: "simulated", view: "curves" }));
  notify("The simulated path is now the data. Press Fit to see the truth beside the estimate.", "read", "sound");
};
