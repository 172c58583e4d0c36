// @ts-check
// The Simulator tab's two buttons.
"use strict";

svdash.actions.anotherPath = () => {
  const { controls } = svdash.state;
  const seed = Math.trunc(Number(controls["simulate-seed"]) || 0) + 1;
  svdash.views.setControls({ ...controls, "simulate-seed": String(seed) });
  svdash.refresh();
};

svdash.actions.adoptPath = async () => {
  if (!(await svdash.parameters.ready())) return;
  const { error, reading, packed, truth } = await svdash.data.ask("adopt", svdash.question("simulator"));
  if (error) return svdash.notify(error);
  svdash.state.datasets.simulated = { reading, packed, truth };
  await svdash.data.choose("simulated");
  svdash.actions.view("curves");
  svdash.notify("The simulated path is now the data. Press Fit to see the truth beside the estimate.", "fit", "sound");
};
