// @ts-check
// The Many tab's batches: ordering one, keeping its rows, and opening a row. Each mode keeps its own last batch.
"use strict";

(() => {
  const { state } = svdash;
  const SAVE_MILLISECONDS = 3000;
  /** The mode whose batch is running. */
  let running = "";

  const kept = () => (state.kept.many ??= { chosen: {}, batches: {} });
  const mode = () => state.controls["many-mode"];
  const inUse = () => /** @type {OfferedSeries} */ (svdash.picker.seriesOf(state.pick).find(({ held }) => held));

  /** Opening a window narrows the dates, which must not narrow the next batch. @type {(pick: string) => string[]} */
  function spanOf(pick) {
    const span = pick === state.pick ? state.selection.span : ((svdash.settings.picks[pick] ?? state.datasets[pick]).span ?? ["", ""]);
    const { opened } = kept();
    return opened?.pick === pick && svdash.same(opened.window, span) ? opened.whole : span;
  }

  /** Tells a series from one that later takes its pick. @type {(pick: string) => string} */
  function identityOf(pick) {
    const { reading, bytes, packed } = state.datasets[pick] ?? {};
    return reading ? `${reading.name} ${bytes ?? packed.returns.slice(0, 32)}` : "";
  }

  /** All that decides what a batch would give now. @returns {Plan} */
  function plan() {
    const windows = mode() === "windows";
    const series = (windows ? [inUse()] : svdash.many.chosen()).map(({ pick, name, label, choices }) => ({ pick, name, label, choices, span: spanOf(pick), identity: identityOf(pick) }));
    const method = state.controls["many-method"];
    const used = Object.entries(svdash.options.read()).filter(([field]) => (svdash.settings.form[field]?.methods ?? svdash.settings.fits.followPower).includes(method));
    const form = { ...Object.fromEntries(used), method };
    return { mode: mode(), series, form, closes_only: state.closesOnly, ...(windows && { years: state.controls["many-years"], step: state.controls["many-step"] }) };
  }

  /** A plot has little room for names: "DAX" will do for "DAX.csv (Close)". @type {(series: Plan["series"][0]) => string} */
  function shortName({ pick, name, label, choices }) {
    const isUsualReading = choices && !(choices.column || choices.ticker || choices.sheet);
    return name || (isUsualReading && state.datasets[pick].reading.name.replace(/\.[a-z]\w{1,6}(\.gz|\.zip)?$/i, "")) || label;
  }

  /** The browser holds one series of each file. For its others, the file itself goes along.
   * @type {(plan: Plan) => Promise<Json>} */
  async function orderFor({ series, ...settings }) {
    const { sourceOf } = svdash.data;
    if (settings.mode === "windows") return { ...settings, source: sourceOf(series[0].pick), span: series[0].span };
    const names = series.map(shortName);
    const picks = [...new Set(series.map(({ pick }) => pick))];
    const held = Object.fromEntries(picks.map((pick) => [pick, svdash.picker.seriesOf(pick).find((offered) => offered.held)?.name]));
    const wanted = series.map(({ pick, name, label, choices, span }, place) => ({
      name: names.indexOf(names[place]) === names.lastIndexOf(names[place]) ? names[place] : label,
      span,
      ...(name === held[pick] ? { source: sourceOf(pick) } : { file: pick, choices }),
    }));
    const needed = picks.filter((pick) => series.some((one) => one.pick === pick && one.name !== held[pick]));
    const files = await Promise.all(needed.map(async (pick) => [pick, await svdash.storage.file(pick)]));
    return { ...settings, series: wanted, files: Object.fromEntries(files) };
  }

  svdash.actions.fitMany = async () => {
    await svdash.typingDone();
    if (running || (mode() === "windows" && !(await svdash.data.forJob()))) return;
    const planned = plan();
    const order = await orderFor(planned);
    if (running) return;
    if (JSON.stringify(order).length > svdash.settings.maxRequestBytes) {
      return svdash.notify("These files are too large to fit in one batch. Choose the series of fewer files at a time.", "many");
    }
    for (const topic of ["many", "read"]) svdash.notify("", topic);
    const { batches } = kept();
    const before = batches[planned.mode];
    const about = { plan: planned, subject: state.selection.name, periods_per_year: state.selection.periods_per_year };
    let savedAt = 0;
    /** @type {(result: Json) => void} */
    function hold({ rows }) {
      if (batches[planned.mode] === before) svdash.element("many-chooser").open = false;
      batches[planned.mode] = { ...about, rows };
      if (Date.now() - savedAt < SAVE_MILLISECONDS) return;
      savedAt = Date.now();
      svdash.storage.save();
    }
    running = planned.mode;
    svdash.jobs.start("many", () => order, {
      readsSeries: false,
      partial: hold,
      done(result) {
        hold(result);
        const failed = result.rows.filter((/** @type {Json} */ row) => row.grade === "failed").length;
        return failed ? [`Done, but ${failed} of ${result.rows.length} could not be fitted.`, "caution"] : ["Done."];
      },
      ended() {
        running = "";
        if (batches[planned.mode] !== before && batches[planned.mode].rows.some((/** @type {Json} */ row) => row.grade)) return "What had finished is kept.";
        batches[planned.mode] = before;
      },
    });
  };

  svdash.inputs.batch = () => {
    svdash.element("many-windows").hidden = mode() !== "windows";
    svdash.element("many-chooser").hidden = mode() === "windows";
    svdash.many.showChooser();
    const { batches, sort } = kept();
    if (!batches[mode()]) return null;
    const { plan: made, ...batch } = batches[mode()];
    return { ...batch, ...sort, step: made.step, running: running === mode(), stale: !svdash.same(made, plan()) };
  };

  /** The server keeps a batch's fits for an hour. After that, the row's fit is made again.
   * @param {string} number */
  svdash.actions.openRow = async (number) => {
    const { plan: made, rows } = kept().batches[mode()];
    const row = rows[number];
    const series = made.series[made.mode === "windows" ? 0 : number];
    const { pick } = series;
    if (!(pick in svdash.settings.picks) && identityOf(pick) !== series.identity) {
      return svdash.notify(`${series.label} is no longer on the page. Bring it back to open it with its fit.`, "many", "caution");
    }
    const span = made.mode === "windows" ? row.name.split(" to ") : series.span;
    if (made.mode === "windows") kept().opened = { pick, window: span, whole: series.span };
    state.closesOnly = made.closes_only;
    const [opened, { fit }] = await Promise.all([svdash.picker.use(series, span), row.key ? svdash.ask("batched", { key: row.key }) : { fit: null }]);
    if (!opened) return;
    if (fit) svdash.fits.open({ ...fit, data: { ...fit.data, name: state.selection.name } });
    svdash.actions.view("curves");
    window.scrollTo({ top: 0 });
    svdash.element("data-pick").focus({ preventScroll: true });
    if (fit || !row.key) return;
    svdash.options.set({ ...made.form, leave_out: row.leave_out ?? "" });
    svdash.actions.fit("");
  };

  svdash.many = { ...svdash.many, kept };
})();
