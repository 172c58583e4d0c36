// The fits that this tab holds: the latest for each method and formula, for each of the last few series.
"use strict";

(() => {
  const { state } = svdash;
  const KEPT = 30;

  const stamp = (fit) => ({ fingerprint: fit.data.fingerprint, periods_per_year: fit.options.periods_per_year });
  const sameData = (a, b) => svdash.same(stamp(a), stamp(b));
  const replaces = (a, b) => sameData(a, b) && ["method", "formula"].every((key) => a.options[key] === b.options[key]);
  const withFit = (fit) => [...state.fits.filter((other) => !replaces(fit, other)), fit].slice(-KEPT);
  const all = () => (state.provisional ? withFit(state.provisional) : state.fits);
  const named = (fit, { name }) => ({ ...fit, data: { ...fit.data, name } });
  const isCurrent = (fit) => svdash.data.inUse(stamp(fit));
  let opened = null; // a fit from a file, shown until the data change, even if it is not of the data in use

  function shown() {
    if (opened?.selection === state.selection) return opened.fit;
    return all().findLast(isCurrent) ?? all().at(-1);
  }

  svdash.fits = {
    shown,

    curves() {
      const fit = shown();
      if (!fit || !isCurrent(fit)) return null;
      const { formula, method } = fit.options;
      return { params: fit.params, formula, method, acf_first_lag: fit.details.acf_first_lag };
    },

    // The likelihood aims at forecasts, so its fit comes first.
    forForecasts() {
      const current = state.fits.filter(isCurrent);
      return current.findLast((fit) => fit.options.method === "likelihood") ?? current.at(-1) ?? null;
    },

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
      state.fits = withFit(fit);
      opened = { fit, selection: state.selection };
      svdash.storage.save();
      svdash.actions.reveal("fit-card");
    },

    handlers: {
      partial(fit, selection) {
        opened = null;
        state.provisional = named(fit, selection);
        svdash.refresh();
      },
      done(fit, selection) {
        opened = null;
        state.fits = withFit(named(fit, selection));
        if (state.view === "volatility" && isCurrent(fit)) svdash.views.setControls({ ...state.controls, "volatility-source": "fit" });
        const trusted = ["sound", "caution"].includes(fit.grade);
        const errors = `${fit.uncertainty} errors`;
        return trusted ? [`Done: converged, with ${errors}.`] : ["Done, but do not rely on this fit.", "problem"];
      },
      ended: () => (state.provisional = null),
    },
  };

  svdash.actions.applyFit = () => {
    const { params, options } = shown();
    const { defaults, limits } = svdash.settings;
    const fitted = Object.entries(params).filter(([name, value]) => name in defaults && value !== null);
    const within = ([name, value]) => [name, Math.min(Math.max(value, limits[name][0]), limits[name][1])];
    svdash.parameters.start(Object.fromEntries(fitted.map(within)));
    if (options.formula === "published") {
      // The sliders draw the exact leverage, so only this overlay lands on such a fit.
      svdash.views.setControls({ ...state.controls, overlays: [...new Set([...state.controls.overlays, "published"])] });
    }
    window.scrollTo({ top: 0, behavior: "smooth" });
  };
})();
