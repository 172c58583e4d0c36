// @ts-check
// The fits that this browser tab holds: the latest of each kind, for each of the last few series.
"use strict";

(() => {
  const { state } = svdash;
  const KEPT = 200;

  /** @type {(fit: SavedFit) => Stamp} */
  const stamp = (fit) => ({ fingerprint: fit.data.fingerprint, periods_per_year: fit.options.periods_per_year });
  /** @type {(a: SavedFit, b: SavedFit) => boolean} */
  const sameData = (a, b) => svdash.same(stamp(a), stamp(b));
  /** @type {(fit: SavedFit) => boolean} */
  const isMeasured = (fit) => fit.details[svdash.settings.fits.measuredDetail] > 0;
  /** An option that an older fit lacks has its default. @type {(fit: SavedFit) => unknown[]} */
  const kind = (fit) => [isMeasured(fit), ...Object.entries(svdash.settings.fits.distinguishedBy).map(([name, usual]) => fit.options[name] ?? usual)];
  /** @type {(a: SavedFit, b: SavedFit) => boolean} */
  const replaces = (a, b) => sameData(a, b) && svdash.same(kind(a), kind(b));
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
  /** @type {Promise<Json> | undefined} */
  let kernels;

  function shown() {
    if (opened?.selection === state.selection) return opened.fit;
    return all().findLast(isCurrent) ?? all().at(-1);
  }

  /** The latest of those with the lowest `rank`, from sv_core/estimation/answer.py.
   * @type {(fits: SavedFit[]) => SavedFit | null} */
  function bestOf(fits) {
    /** @type {(fit: SavedFit) => number} */
    const rank = (fit) => {
      const suitsData = !isCurrent(fit) || isMeasured(fit) === Boolean(state.selection.measures);
      return svdash.settings.fits.ranks[fit.options.method][fit.grade][Number(suitsData)];
    };
    return fits.toReversed().sort((a, b) => rank(a) - rank(b))[0] ?? null;
  }

  const best = () => bestOf(all().filter(isCurrent));
  /** @type {(fit?: SavedFit) => SavedFit[]} */
  const siblings = (fit) => (fit ? all().filter((other) => sameData(fit, other)) : []);
  const posterior = () => bestOf(siblings(shown()).filter((fit) => fit.draws));

  svdash.fits = {
    shown,
    best,
    posterior,
    finished: () => (svdash.lessons.hidesFits() ? [] : state.fits.filter(isCurrent)),

    // The latest fit's options, with those that only the Bayesian fit beside it read.
    lastOptions() {
      const fits = svdash.fits.finished();
      const beside = fits.slice(-2).find((fit) => fit.draws)?.options ?? {};
      const shared = svdash.settings.fits.posterior.options.filter((name) => name in beside).map((name) => [name, beside[name]]);
      return fits.length ? { ...fits.at(-1)?.options, ...Object.fromEntries(shared) } : null;
    },

    tooShort() {
      const [{ count }, { leastReturns }] = [state.selection, svdash.settings.fits.posterior];
      return count < leastReturns ? `Fit needs ${leastReturns} returns, and these data have ${count}. Use a longer file or wider dates.` : "";
    },

    repeat: (form) => start(() => form, false),

    display() {
      const fit = shown();
      if (!fit) return { fits: [] };
      const current = isCurrent(fit);
      const fits = siblings(fit);
      return {
        fits,
        chosen: fits.indexOf(fit),
        measures: current ? state.selection.measures : null,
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
  svdash.inputs.outlines = () =>
    [...new Set(svdash.lessons.hidesFits() ? [] : [best(), shown()])].flatMap((fit) => (fit && isCurrent(fit) ? [{ params: fit.params, options: fit.options, details: fit.details }] : []));

  /** A job's fits, with the chosen method's last. @type {(result: Json, selection: SeriesSelection) => SavedFit[]} */
  function unpacked(result, selection) {
    const chosen = { ...result };
    delete chosen.posterior;
    delete chosen.posterior_problem;
    return [result.posterior, chosen].filter(Boolean).map((fit) => named(fit, selection));
  }

  /** `turnsTabs` says whether tabs that follow the sliders turn to the new fit.
   * @type {(form: () => Json, turnsTabs: boolean) => void} */
  function start(form, turnsTabs) {
    svdash.element("fit-options").open = false;
    svdash.notify("", "fit");
    kernels ??= svdash.ask("kernels", {});
    svdash.jobs.start("fit", () => ({ form: form(), with_posterior: true }), {
      readsSeries: true,
      objection: svdash.fits.tooShort,
      partial(result, selection) {
        opened = null;
        state.provisional = unpacked(result, selection);
      },
      done(result, selection) {
        opened = null;
        const fits = unpacked(result, selection);
        state.fits = fits.reduce(withFit, state.fits);
        if (turnsTabs && svdash.data.inUse(selection)) svdash.views.followFit();
        if (result.posterior_problem) svdash.notify(`There is no Bayesian fit. ${result.posterior_problem}`, "fit", "caution");
        return fits.some(isTrusted) ? ["Done."] : ["Done, but do not rely on this fit.", "problem"];
      },
      ended() {
        state.provisional = [];
      },
    });
  }

  svdash.actions.fit = () => start(svdash.options.read, true);

  svdash.actions.applyFit = (part) => {
    const fit = { best: best(), posterior: posterior() }[part] ?? shown();
    if (!fit) return;
    svdash.baseline.take(fit);
    // The sliders' own line is the exact leverage, so it would not land on such a fit.
    if (fit.options.formula === "published") svdash.views.setControls({ ...state.controls, overlays: [...new Set([...state.controls.overlays, "published"])] });
    svdash.refresh();
    window.scrollTo({ top: 0, behavior: "smooth" });
  };
})();
