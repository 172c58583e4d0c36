// @ts-check
// The fits that this browser tab holds: the latest of each kind, for each of the last few series.
"use strict";

(() => {
  const { state } = svdash;
  const KEPT = 30;

  /** @type {(fit: SavedFit) => Stamp} */
  const stamp = (fit) => ({ fingerprint: fit.data.fingerprint, periods_per_year: fit.options.periods_per_year });
  /** @type {(a: SavedFit, b: SavedFit) => boolean} */
  const sameData = (a, b) => svdash.same(stamp(a), stamp(b));
  /** @type {(a: SavedFit, b: SavedFit) => boolean} */
  const replaces = (a, b) => sameData(a, b) && svdash.settings.fits.distinguishedBy.every((key) => a.options[key] === b.options[key]);
  /** @type {(fits: SavedFit[], fit: SavedFit) => SavedFit[]} */
  const withFit = (fits, fit) => [...fits.filter((other) => !replaces(fit, other)), fit].slice(-KEPT);
  const all = () => state.provisional.reduce(withFit, state.fits);
  /** @type {(fit: SavedFit, selection: SeriesSelection) => SavedFit} */
  const named = (fit, { name }) => ({ ...fit, data: { ...fit.data, name } });
  /** @type {(fit: SavedFit) => boolean} */
  const isCurrent = (fit) => svdash.data.inUse(stamp(fit));
  /** @type {(fit: SavedFit) => boolean} */
  const isTrusted = (fit) => svdash.settings.fits.trustedGrades.includes(fit.grade);

  /** A fit from a file, shown until the data change, even if it is not of the data in use.
   * @type {{fit: SavedFit, selection: SeriesSelection} | null} */
  let opened = null;
  /** What "Move sliders to the fit" sets. @type {Json} */
  let onSliders = {};

  function shown() {
    if (opened?.selection === state.selection) return opened.fit;
    return all().findLast(isCurrent) ?? all().at(-1);
  }

  function best() {
    const current = state.fits.filter(isCurrent);
    const ranked = svdash.settings.fits.bestFirst.map((method) => current.findLast((fit) => fit.options.method === method));
    return ranked.find(Boolean) ?? current.at(-1) ?? null;
  }

  svdash.fits = {
    shown,
    best,

    display() {
      const fit = shown();
      if (!fit) return { fits: [] };
      const current = isCurrent(fit);
      return {
        fits: all().filter((other) => sameData(fit, other)),
        stale: !current,
        is_paper: current && state.selection.is_paper,
        truth: current ? state.datasets[state.pick]?.truth : null,
      };
    },

    open(fit) {
      state.fits = withFit(state.fits, fit);
      opened = { fit, selection: state.selection };
      svdash.storage.save();
      svdash.actions.reveal("fit-card");
    },
  };

  svdash.inputs.fit = best;
  svdash.inputs.shownFit = () => {
    const fit = shown();
    return fit && isCurrent(fit) ? { params: fit.params, options: fit.options, details: fit.details } : null;
  };

  svdash.actions.fit = () => {
    svdash.element("fit-options").open = false;
    svdash.notify("", "fit");
    svdash.jobs.start("fit", () => ({ form: svdash.options.read() }), {
      readsSeries: true,
      partial(fit, selection) {
        opened = null;
        state.provisional = [named(fit, selection)];
      },
      done(fit, selection) {
        opened = null;
        state.fits = withFit(state.fits, named(fit, selection));
        return isTrusted(fit) ? [`Done: converged, with ${fit.uncertainty} errors.`] : ["Done, but do not rely on this fit.", "problem"];
      },
      ended: () => void (state.provisional = []),
    });
  };

  svdash.answered.fit = (reply) => (onSliders = reply.onSliders);

  svdash.actions.applyFit = () => {
    svdash.parameters.start(onSliders.params);
    svdash.views.setControls({ ...state.controls, overlays: [...new Set([...state.controls.overlays, ...onSliders.overlays])] });
    window.scrollTo({ top: 0, behavior: "smooth" });
  };
})();
