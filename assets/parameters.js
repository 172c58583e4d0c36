// @ts-check
// Keeps the sliders, their boxes and state.params in step. A typed or fitted value keeps all its digits.
"use strict";

(() => {
  const { state } = svdash;
  const REST_MILLISECONDS = 120;
  /** A draft has answered already, and the whole answer would hold up the next key press. */
  const REST_AFTER_DRAFT_MILLISECONDS = 400;
  /** By slider: its ends, where a value has stretched them. @type {Record<string, number[]>} */
  const stretched = {};
  /** The table of the fit that the tracks show. @type {Json} */
  let marked = {};
  /** By slider: the positions it was given and has not yet shown, which are no moves. @type {Record<string, number[]>} */
  const placed = {};
  /** By box: the text last put there, which is no typing. @type {Record<string, string>} */
  const printed = {};
  const dragged = new Set();
  let resting = 0;

  /** @type {(value: number, digits: number) => string} */
  const brief = (value, digits) => String(Number(value.toPrecision(digits)));
  /** @type {(name: string) => string} */
  const symbolOf = (name) => svdash.settings.sliders[name]?.symbol ?? name;

  // An empty box takes the value of the parameter that it follows, or else stands at its slider's upper end.
  /** @type {(name: string) => number} */
  const valueOf = (name) => state.params[name] ?? state.params[svdash.settings.sliders[name].follows ?? ""] ?? Infinity;

  /** @type {(name: string, position: number) => number} */
  function valueAt(name, position) {
    const { logFrom } = svdash.settings.sliders[name];
    return logFrom === null ? position : Number(brief(logFrom + Number(brief(10 ** position, 3)), 8));
  }

  /** @type {(name: string) => number[]} */
  const endsOf = (name) => stretched[name] ?? svdash.settings.sliders[name].ends;

  /** @type {(name: string, value: number, ends?: number[]) => number} */
  function positionOf(name, value, ends = endsOf(name)) {
    const { logFrom } = svdash.settings.sliders[name];
    const position = logFrom === null ? value : Math.log10(Math.max(value - logFrom, 1e-9));
    return Math.min(Math.max(position, ends[0]), ends[1]);
  }

  /** The paper's value, and a fit's estimate with its interval. @type {(name: string) => void} */
  function mark(name) {
    const [low, high] = endsOf(name);
    const { defaults, sliders } = svdash.settings;
    const { estimate, lower, upper } = marked[name] ?? {};
    const paper = defaults[name] ?? defaults[sliders[name].follows ?? ""] ?? Infinity;
    const track = svdash.element(`label-${name}`).closest(".slider").querySelector(".slider-track");
    const isFitted = Number.isFinite(estimate);
    const hasInterval = isFitted && [lower, upper].some(Number.isFinite);
    const ends = hasInterval ? { lower: lower ?? -Infinity, upper: upper ?? Infinity } : { lower: estimate, upper: estimate };
    for (const [key, value] of Object.entries({ paper, ...(isFitted && { estimate, ...ends }) })) {
      track.style.setProperty(`--${key}`, (positionOf(name, value) - low) / (high - low));
    }
    const span = track.querySelector(".fit-mark");
    const interval = Object.values(ends).map((end) => (Number.isFinite(end) ? brief(end, 3) : "no limit"));
    span.hidden = !isFitted;
    span.title = isFitted ? `The fit: ${brief(estimate, 3)}${hasInterval ? ` (95%: ${interval.join(" to ")})` : ""}` : "";
  }

  /** A value beyond a slider's usual end would jump at the first nudge, so the end makes room for it.
   * @type {(name: string) => boolean} */
  function stretch(name) {
    const { ends, logFrom, whenEmpty } = svdash.settings.sliders[name];
    if (whenEmpty) return false;
    const position = positionOf(name, valueOf(name), [-Infinity, Infinity]);
    const room = logFrom === null ? position / 2 : 0.3;
    const low = logFrom !== null && position < ends[0] ? Math.floor(10 * (position - room)) / 10 : ends[0];
    const high = position > ends[1] ? Math.ceil(10 * (position + room)) / 10 : ends[1];
    if (svdash.same([low, high], endsOf(name))) return false;
    stretched[name] = [low, high];
    mark(name);
    return true;
  }

  /** @type {(name: string) => Element | null} */
  function describe(name) {
    const { unit, inPercent, whenEmpty } = svdash.settings.sliders[name];
    const value = valueOf(name);
    const { periods_per_year: frequency = 250, period = "day" } = state.selection ?? {};
    const count = brief(value * frequency, 3);
    const inPeriods = unit === "years" && `years · ${count} ${period}${count === "1" ? "" : "s"}`;
    const words = inPeriods || (inPercent ? `${brief(100 * value, 3)}% a year` : unit);
    svdash.write(`unit-${name}`, words);
    const thumb = svdash.dash.sliderHandle(name);
    thumb?.setAttribute("aria-labelledby", `label-${name}`);
    thumb?.setAttribute("aria-valuetext", value === Infinity ? whenEmpty : `${inPercent ? "" : brief(value, 4)} ${words}`.trim());
    return thumb;
  }

  // Each change made through Dash costs as much as a frame, so during a drag Dash is told only at the rest.
  /** @type {(name: string, throughDash?: boolean) => void} */
  function print(name, throughDash = true) {
    const value = state.params[name];
    printed[name] = value === null ? "" : brief(value, svdash.settings.sliders[name]?.digits ?? 3);
    if (throughDash) svdash.putValue(`value-${name}`, printed[name]);
    else svdash.element(`value-${name}`).value = printed[name];
    dragged[throughDash ? "delete" : "add"](name);
  }

  /** @type {(name: string) => void} */
  function place(name) {
    const hasNewEnds = stretch(name);
    const position = positionOf(name, valueOf(name));
    if (position !== svdash.getValue(`slider-${name}`)) (placed[name] ??= []).push(position);
    const [min, max] = endsOf(name);
    if (hasNewEnds) svdash.put(`slider-${name}`, { min, max, value: position });
    else svdash.putValue(`slider-${name}`, position);
    describe(name);
  }

  function placeFollowers() {
    for (const [name, { follows }] of Object.entries(svdash.settings.sliders)) {
      if (follows && state.params[name] === null) place(name);
    }
  }

  /** @type {(name: string, position: number) => void} */
  function moved(name, position) {
    const given = placed[name]?.lastIndexOf(position) ?? -1;
    placed[name] = given < 0 ? [] : placed[name].slice(given + 1);
    if (given >= 0) return;
    svdash.views.followSliders();
    state.params = { ...state.params, [name]: valueAt(name, position) };
    changed();
    describe(name);
    print(name, false);
  }

  async function settle() {
    resting = 0;
    const params = state.params;
    for (const name of dragged) if (document.activeElement?.id !== `value-${name}`) print(name);
    if (svdash.element("advanced").open) placeFollowers();
    if ((await svdash.live.accepted()) && params === state.params) {
      state.settled = params;
      svdash.refresh();
    }
  }

  // Where the charts are already live, the rest waits for a pause. Other tabs follow at their own pace.
  function changed() {
    svdash.live.update();
    svdash.steps.follow();
    svdash.baseline.offer();
    const { drafts } = svdash.settings.tabs[state.view];
    if (resting && !drafts && state.view !== "curves") return;
    clearTimeout(resting);
    resting = setTimeout(settle, drafts ? REST_AFTER_DRAFT_MILLISECONDS : REST_MILLISECONDS);
  }

  svdash.parameters = {
    // Why a value cannot be used, or "" if it can.
    objection(name, value) {
      const [low, high] = svdash.settings.limits[name];
      if (value >= low && value <= high) return "";
      return `${symbolOf(name)} must be a number between ${low} and ${high}.`;
    },

    set(changes) {
      state.params = { ...state.params, ...changes };
      for (const name of Object.keys(changes)) {
        print(name);
        if (name in svdash.settings.sliders) place(name);
      }
      changed();
    },

    // From the paper's values, as a preset, a lesson or a link does. These are known to be valid.
    start(changes) {
      this.set({ ...svdash.settings.defaults, ...changes });
      state.settled = state.params;
    },

    // For an action that uses the parameters: settles them now, or says why it cannot.
    async ready() {
      await svdash.typingDone();
      const accepted = await svdash.live.accepted();
      if (accepted) state.settled = state.params;
      svdash.notify(accepted ? "" : "The parameters are refused: see the message above the sliders.", "parameters");
      return accepted;
    },

    mark(table) {
      if (svdash.same(table, marked)) return;
      marked = table;
      Object.keys(svdash.settings.sliders).forEach(mark);
    },

    // Whether every handle exists yet.
    describeAll: () => Object.keys(svdash.settings.sliders).map(describe).every(Boolean),
  };

  svdash.dash.onSliderHandle((name, position) => {
    if (position === null) placed[name] = [];
    else if (state.params) moved(name, position);
  });

  /** @param {ParameterValues} changes */
  function chosen(changes) {
    svdash.views.followSliders();
    svdash.parameters.set(changes);
  }

  svdash.on.valueTyped = (id, text) => {
    const name = id.replace("value-", "");
    if (!state.params || text !== svdash.getValue(id) || text === printed[name]) return;
    const typed = (text ?? "").trim().replace("−", "-").replace(",", ".");
    if (typed === "" && svdash.settings.defaults[name] === null) return chosen({ [name]: null });
    const value = typed === "" ? NaN : Number(typed);
    const objection = svdash.parameters.objection(name, value);
    if (!objection) return chosen({ [name]: value });
    svdash.write("parameter-problem", `${objection} “${typed}” was not used.`);
    print(name);
  };

  svdash.actions.preset = (name) => chosen({ ...svdash.settings.defaults, ...svdash.settings.presets[name] });
  document.addEventListener("toggle", (event) => event.target === svdash.element("advanced") && placeFollowers(), true);
})();
