// @ts-check
// Carries out the tabs' declarations (callbacks/tab.py): their questions and their jobs. It names no tab.
"use strict";

(() => {
  const { state, inputs } = svdash;

  // fits.js adds "fit" and "outlines". A tab's own script may add more.
  inputs.selection = () => state.selection;
  inputs.params = () => state.settled;
  inputs.ghost = () => state.ghost;
  inputs.zoomEpoch = () => state.zoomEpoch;

  /** @type {(tab: TabSettings, reads: string[]) => Json} */
  const gather = (tab, reads) =>
    Object.fromEntries([...tab.controls.map((id) => [id, state.controls[id]]), ...reads.map((name) => [name, name in inputs ? inputs[name]() : state.controls[name]])]);

  svdash.question = (key) => {
    const tab = svdash.settings.tabs[key];
    const reads = [...tab.reads];
    // A lesson is about its sliders, unless it asks for the fit.
    const withFit = tab.source && ["fit", ...(state.lesson ? [] : ["best"])].includes(state.controls[tab.source]);
    if (tab.source) reads.push("params", ...(withFit && svdash.fits.best() ? ["fit"] : []));
    const held = state.results[key];
    if (!held) return gather(tab, reads);
    const otherMeasures = held.measures !== undefined && held.measures !== state.selection.measures;
    const stale = held.fingerprint !== undefined && (otherMeasures || !svdash.data.inUse(held));
    return { ...gather(tab, reads), result: { ...held.result, files: undefined }, partial: Boolean(held.partial), stale };
  };

  svdash.actions.runJob = (key) => {
    const tab = svdash.settings.tabs[key];
    if (!tab.job) return;
    const { reads, keepsPartial } = tab.job;
    const readsSeries = reads.includes("series");
    const before = state.results[key];
    /** @type {(result: Json, selection: SeriesSelection, partial: boolean) => void} */
    const hold = (result, { fingerprint, periods_per_year, measures }, partial) => {
      state.results[key] = { result, partial, ...(readsSeries && { fingerprint, periods_per_year, measures }) };
    };
    const order = () => gather(tab, reads.filter((name) => name !== "series"));
    return svdash.jobs.start(key, order, {
      readsSeries,
      partial: (result, selection) => hold(result, selection, true),
      done(result, selection) {
        hold(result, selection, false);
        return ["Done."];
      },
      ended() {
        if (state.results[key] === before || !state.results[key].partial) return;
        if (keepsPartial) return "What had finished is kept.";
        state.results[key] = before;
      },
    });
  };
})();
