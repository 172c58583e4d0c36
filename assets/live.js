// @ts-check
// The drag path. One request is in flight at a time and the next carries the latest values, so the curves
// redraw during a drag however slow the server is, and always end where the sliders do.
"use strict";

(() => {
  const { state } = svdash;
  const CURVES = ["leverage", "acf"];
  const DISTANCES = { leverage: "reading-distance", acf: "reading-distance-acf" };
  const NO_CHARTS = { periods_per_year: 250, max_lag: 10, overlays: [] };
  /** @type {Json | null} */
  let view = null;
  /** @type {Promise<void> | null} */
  let flight = null;
  let outdated = false;
  let accepted = true;

  /** @type {(curve: string) => any} */
  const plotOf = (curve) => document.querySelector(`#graph-${curve} .js-plotly-plot`);

  /** @type {(curve: string, chart: Json) => void} */
  function draw(curve, { traces, note, absolute_helps }) {
    const plot = plotOf(curve);
    const start = plot?.data?.find((/** @type {Json} */ trace) => trace.meta === "start");
    // While the sliders stand on the fit, its own line speaks for them. With fat tails the exact curve of squares
    // lies far from any sample's, and would look like a bad fit.
    const isQuiet = svdash.baseline.isOn() && state.controls.sweep === "none";
    const isHidden = isQuiet && start && view?.power === 2 && !view.overlays.length;
    svdash.write(`note-${curve}`, isQuiet ? "" : note);
    svdash.element(`absolute-${curve}`).hidden = isQuiet || !absolute_helps;
    /** @type {Json} */
    const fresh = { ...(!isHidden && traces), start: { y: svdash.baseline.isOn() ? [null] : start?.customdata } };
    svdash.drafts.move(plot, (meta) => (meta === "data" ? undefined : (fresh[meta] ?? { y: [null] })));
  }

  /** @type {(curve: string, model: number[]) => string} */
  function distance(curve, model) {
    const data = plotOf(curve)?.data?.find((/** @type {Json} */ trace) => trace.meta === "data")?.y.slice(-model?.length);
    if (!data || data.length !== model?.length) return "–";
    const squares = model.reduce((total, value, lag) => total + (value - data[lag]) ** 2, 0);
    return Math.sqrt(squares / model.length).toPrecision(3);
  }

  /** @type {(reply: Json) => void} */
  function show(reply) {
    accepted = !reply.error || Boolean(reply.unanswered);
    svdash.write("parameter-problem", reply.error ?? "");
    document.body.classList.toggle("refused", Boolean(reply.error));
    if (reply.error || !view || state.view !== "curves") return;
    for (const curve of CURVES) draw(curve, reply.charts[curve]);
    for (const [name, text] of Object.entries(reply.readings)) svdash.write(`reading-${name}`, text);
    for (const [curve, id] of Object.entries(DISTANCES)) svdash.write(id, distance(curve, reply.charts[curve].traces.model?.y));
  }

  async function follow() {
    do {
      outdated = false;
      const inView = state.view === "curves" && view;
      if (svdash.settings.tabs[state.view].drafts) await svdash.drafts.update();
      // Out of view, only a set of correlations still needs the server's check.
      if (!inView && !svdash.settings.jointlyChecked.some((name) => state.params[name])) {
        accepted = true;
        svdash.write("parameter-problem", "");
        document.body.classList.remove("refused");
        continue;
      }
      const query = JSON.stringify({ params: state.params, view: inView || NO_CHARTS });
      const reply = await svdash.get(`api/curves?q=${encodeURIComponent(query)}`);
      if (reply.error || (state.view === "curves" && view) === inView) show(reply);
    } while (outdated);
  }

  // A whole new figure may hold curves from before the latest move, so each one is followed by an update.
  function watchFigures() {
    const plots = CURVES.map(plotOf);
    if (!plots.every((plot) => plot?.on && plot.data?.length)) return void setTimeout(watchFigures, 30);
    for (const plot of plots) {
      for (const [event, handler] of [["plotly_react", svdash.live.update], ["plotly_doubleclick", svdash.actions.unzoom]]) {
        plot.removeListener(event, handler);
        plot.on(event, handler);
      }
    }
    svdash.live.update();
  }

  svdash.live = {
    update() {
      outdated = true;
      flight ??= follow().finally(() => {
        flight = null;
        if (outdated) svdash.live.update();
      });
    },

    async accepted() {
      while (flight) await flight;
      return accepted;
    },
  };

  svdash.answered.curves = (reply) => {
    view = reply.view;
    watchFigures();
  };
})();
