// @ts-check
// Leaving dates out: the gestures of the card on the Sensitivity tab, and which series a typed range belongs to.
"use strict";

(() => {
  const { state } = svdash;
  const [CARD, BOX, OPTION] = ["leaveout", "leaveout-dates", "option-leave_out"];
  const watched = new WeakSet();
  /** Whether dates were chosen while the refit without earlier ones still ran. */
  let waiting = false;
  /** The series in use at the last look. */
  let seen = "";

  /** @param {string} job */
  const isRunning = (job) => svdash.jobs.working().includes(job);

  /** @param {string} dates */
  function refitWithout(dates) {
    svdash.views.setControls({ ...state.controls, [BOX]: dates });
    waiting = Boolean(dates.trim());
    svdash.refresh();
  }

  /** A range is forgotten when another series comes into use, unless it comes back with its own, as after a lesson. */
  function keepToTheirSeries() {
    const { sample, key } = state.selection.source;
    const series = sample ?? key;
    /** @type {Record<string, string>} */
    const owners = (state.kept.leaveOut ??= {});
    const [typed, option] = [state.controls[BOX], svdash.getValue(OPTION)];
    for (const dates of [typed, option]) if (dates) owners[dates] ??= seen || series;
    if (seen && seen !== series) {
      const strays = [typed, option].filter((dates) => dates && owners[dates] !== series);
      if (strays.includes(typed)) svdash.views.setControls({ ...state.controls, [BOX]: "" });
      if (strays.includes(option)) {
        svdash.options.set({ ...svdash.options.read(), leave_out: "" });
        svdash.notify(`Fits no longer leave out ${option}, since those dates were chosen for another series.`, "leave out", "caution");
      }
      for (const dates of strays) delete owners[dates];
      waiting = false;
    }
    seen = series;
  }

  svdash.leaveOut = {
    follow() {
      keepToTheirSeries();
      if (!waiting || isRunning(CARD)) return;
      waiting = false;
      svdash.actions.runJob(CARD);
    },
  };

  svdash.inputs.fitting = () => isRunning("fit");
  svdash.actions.leaveOut = refitWithout;

  svdash.actions.leaveOutPrints = () => {
    svdash.views.open("map");
    refitWithout(state.selection.false_prints.map((/** @type {string[]} */ ends) => ends.join(" to ")).join(", "));
    // The cards above take their height when their answers come.
    const card = svdash.element(`panel-${CARD}`);
    const following = new ResizeObserver(() => card.scrollIntoView());
    following.observe(svdash.element("panel-map"));
    for (const type of ["pointerdown", "wheel", "keydown"]) addEventListener(type, () => following.disconnect(), { once: true, passive: true });
  };

  svdash.actions.fitWithout = (dates) => {
    svdash.options.set({ ...svdash.options.read(), leave_out: dates });
    svdash.actions.fit("");
    svdash.refresh();
  };

  addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target instanceof HTMLInputElement && target.id === BOX) refitWithout(target.value);
  });

  addEventListener("click", ({ target }) => target instanceof Element && target.id === `${CARD}-cancel` && (waiting = false), true);

  // Plotly's events do not bubble, so the chart is watched from its first touch.
  addEventListener("pointerdown", ({ target }) => {
    /** @type {any} */
    const plot = target instanceof Element && target.closest("#graph-leaveout-returns") && target.closest(".js-plotly-plot");
    if (!plot || watched.has(plot)) return;
    watched.add(plot);
    plot.on("plotly_selected", (/** @type {Json | undefined} */ selected) => {
      const ends = selected?.range?.x?.map((/** @type {string} */ end) => end.slice(0, 10));
      if (ends) refitWithout(ends.sort().join(" to "));
    });
  }, true);
})();
