// What the page does on loading: take the scene from the link, and the user's own data from storage.
"use strict";

svdash.on.loaded = async (_, settings) => {
  const { state } = svdash;
  if (svdash.settings) return;
  svdash.settings = settings;
  const link = svdash.link.read();
  const { rejected } = link;
  state.lesson = link.lesson;
  svdash.views.setControls(link.controls);
  svdash.views.open(link.view ?? "curves");
  svdash.parameters.start(link.params);
  svdash.nameControls();
  svdash.on.methodChosen("option-method", svdash.getValue("option-method"));
  svdash.views.pin(link.ghost ?? null);
  if (!(await svdash.live.accepted())) {
    rejected.push("rho_xz", "rho_yz");
    svdash.parameters.start({ ...link.params, rho_xz: 0, rho_yz: 0 });
  }
  const advanced = ["nu_z", "rho_xz", "rho_yz", "y0", "z0"].some((name) => state.params[name] !== settings.defaults[name]);
  svdash.element("advanced").open = advanced;
  svdash.element("explore").open = !link.lesson && Boolean(state.ghost || state.controls.overlays.length || link.controls.sweep);

  const saved = await svdash.storage.load();
  if (saved) Object.assign(state, { datasets: saved.datasets, fits: saved.fits, comparison: saved.comparison });
  const pick = link.pick ?? (link.lesson && !(saved?.pick in state.datasets) ? "paper" : (saved?.pick ?? "paper"));
  const usual = settings.picks[pick]?.span ?? saved.span;
  if (!(await svdash.data.choose(pick, usual.map((end, i) => link.span[i] ?? end)))) {
    if (link.span.some((end) => end !== undefined)) rejected.push("the dates");
    await svdash.data.choose(pick);
  }
  if (rejected.length) {
    const parts = rejected.slice(0, 8).map((key) => key.slice(0, 30)).join(", ");
    svdash.notify(`Part of this link could not be used (${parts}), so the usual values stand in.`, "link", "caution");
  }
};
