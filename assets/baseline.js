// @ts-check
// The baseline is the best fit to the data in use. When it changes the sliders take its values, so a nudge changes
// one parameter of the model that every tab was showing.
"use strict";

(() => {
  const { state } = svdash;
  /** The baseline's values at the last look. @type {ParameterValues | null} */
  let seen = null;
  /** What the sliders held before a fit moved them. @type {ParameterValues | null} */
  let earlier = null;
  /** Whether the sliders last went to a fit of a job that still ran. */
  let provisional = false;
  /** How many scenes are being set whose own values the sliders must keep. */
  let arriving = 0;
  let keeping = false;
  /** The sliders' next move comes first. */
  const READOUT_MILLISECONDS = 300;
  let judged = "";
  let judging = 0;

  /** @type {(fit: SavedFit) => ParameterValues} */
  function valuesOf({ params }) {
    const { defaults, limits } = svdash.settings;
    /** @type {(name: string) => number | null} */
    const within = (name) => (params[name] == null ? defaults[name] : Math.min(Math.max(params[name], limits[name][0]), limits[name][1]));
    return Object.fromEntries(Object.keys(defaults).map((name) => [name, within(name)]));
  }

  const fit = () => (state.selection && !svdash.lessons.current()?.view ? svdash.fits.best() : null);
  const isOn = () => Boolean(seen) && svdash.same(state.params, seen);

  /** @param {SavedFit} chosen */
  function take(chosen) {
    const values = valuesOf(chosen);
    if (svdash.same(state.params, values)) return;
    if (!isOn()) earlier = state.params;
    svdash.parameters.start(values);
    if (values.nu_z !== null || values.rho_xz) svdash.element("advanced").open = true;
  }

  function offer() {
    const toFit = svdash.element("to-fit");
    toFit.hidden = isOn() && !earlier;
    svdash.write("to-fit", isOn() ? "Undo" : "Back to the fit");
    svdash.element("shortfall").toggleAttribute("data-stale", state.params !== state.settled);
    toFit.title = isOn() ? "Give the sliders the values that they had before" : "";
  }

  /** The readout. Its request names the series, and leaves out the fit's draws. @param {SavedFit | null} current */
  function judge(current) {
    const outline = current && !isOn() && { params: current.params, options: current.options, details: current.details };
    const question = outline && { selection: state.selection, params: state.settled, outline };
    const signature = JSON.stringify(question);
    if (signature === judged) return;
    judged = signature;
    clearTimeout(judging);
    /** @param {Json} reply */
    const show = ({ text = "", tone = "" }) => {
      svdash.write("shortfall", text);
      svdash.element("shortfall").dataset.tone = tone;
    };
    if (!question) return show({});
    judging = setTimeout(async () => {
      if (state.params !== question.params) return void (judged = "");
      const reply = await svdash.data.ask("shortfall", question);
      if (signature === judged) show(reply);
    }, READOUT_MILLISECONDS);
  }

  function follow() {
    const current = fit();
    const values = current && valuesOf(current);
    const isFitting = svdash.jobs.working().includes("fit");
    if (!svdash.same(values, seen)) {
      const wasCancelled = provisional && !isFitting && !state.fits.some((kept) => svdash.same(valuesOf(kept), seen));
      if (wasCancelled && isOn() && earlier) svdash.parameters.start(earlier);
      else if (current && !keeping) take(current);
      provisional = Boolean(current && state.provisional.includes(current));
      seen = values;
    }
    provisional &&= isFitting;
    keeping &&= arriving > 0 || isFitting;
    svdash.element("baseline").hidden = !current;
    svdash.write("baseline-name", current ? `${svdash.settings.methodNames[current.options.method]} fit, 95%` : "");
    svdash.parameters.mark(current?.table ?? {});
    judge(current);
    offer();
  }

  svdash.baseline = {
    fit,
    isOn,
    take,
    follow,
    offer,

    // A fit that comes out as the last one did must still bring the sliders back.
    fitted() {
      const current = fit();
      if (current && (!provisional || !svdash.same(valuesOf(current), seen))) take(current);
      provisional = false;
    },

    // A link brings its own values, and they outlast the fit that it repeats.
    async keepSliders(setScene) {
      arriving++;
      keeping = true;
      await setScene();
      follow();
      arriving--;
      follow();
    },
  };

  svdash.actions.toFit = () => {
    const current = fit();
    if (isOn() && earlier) svdash.parameters.start(earlier);
    else if (current) take(current);
    svdash.refresh();
  };
})();
