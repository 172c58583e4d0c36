// @ts-check
// A lesson's steps: marking where a slider should go, saying when it has arrived, and "Show me".
"use strict";

(() => {
  const { state } = svdash;
  const GLIDE_MILLISECONDS = 1800;
  const PAUSE_MILLISECONDS = 600;
  /** The steps that stay done although their slider has moved on, to a later step. */
  const passed = new Set();
  /** The lesson whose card is on the page. */
  let begun = "";
  /** Raised to stop a demonstration. */
  let showing = 0;

  const steps = () => svdash.lessons.current()?.steps ?? [];
  /** @type {(milliseconds: number) => Promise<unknown>} */
  const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
  const isFitting = () => svdash.jobs.working().includes("fit");
  const fits = () => svdash.fits.finished();

  /** @type {(step: Step) => boolean} */
  function isMet(step) {
    if (step.kind === "choose") return state.controls[step.control] === step.value;
    if (step.kind === "fit") return fits().some((fit) => !step.leave_out || fit.options.leave_out?.length) && !isFitting();
    const value = state.params[step.name] ?? NaN;
    return value >= step.within[0] && value <= step.within[1];
  }

  /** @type {(name: string) => string} */
  function intervals(name) {
    const { symbol, unit } = svdash.settings.sliders[name];
    const ranges = fits().map(({ options, table }) => {
      const ends = [table[name].lower, table[name].upper].map((end) => (Number.isFinite(end) ? Number(end.toPrecision(2)) : "?"));
      return `${svdash.settings.methodNames[options.method]} ${ends.join(" to ")}`;
    });
    return `95% intervals${unit === "years" ? " in years" : ` of ${symbol}`}: ${ranges.toReversed().join(", ")}.`;
  }

  /** @type {(step: Step | undefined) => string} */
  function advice(step) {
    const last = steps().at(-1);
    if (!step) return last?.kind === "fit" ? `✓ ${intervals(last.read)}` : "✓ Arrived.";
    if (step.kind === "move") return `Drag ${(state.params[step.name] ?? 0) < step.target ? "right" : "left"}.`;
    if (step.kind === "choose") return "";
    const status = svdash.element("fit-status");
    return isFitting() || status.dataset.tone === "problem" ? status.textContent : step.leave_out ? "" : "Now press Fit.";
  }

  /** @param {boolean[]} done */
  function markSliders(done) {
    for (const name of Object.keys(svdash.settings.sliders)) {
      const own = steps().flatMap((step, place) => (step.kind === "move" && step.name === name ? [{ ...step, done: done[place] }] : []));
      const step = own.find((one) => !one.done) ?? own.at(-1);
      const slider = svdash.element(`label-${name}`).closest(".slider");
      slider.toggleAttribute("data-asked", Boolean(step));
      slider.toggleAttribute("data-arrived", Boolean(step?.done));
      slider.style.setProperty("--from", step?.stretch[0] ?? "");
      slider.style.setProperty("--to", step?.stretch[1] ?? "");
    }
  }

  function follow() {
    if (begun !== state.lesson || !begun || !state.selection) return;
    const done = steps().map((step, place, all) => {
      const movesOn = step.kind === "move" && all.slice(place + 1).some((later) => later.kind === "move" && later.name === step.name);
      if (movesOn && isMet(step)) passed.add(place);
      return passed.has(place) || isMet(step);
    });
    markSliders(done);
    const status = svdash.element("lesson-status");
    if (!status) return;
    document.querySelectorAll("#lesson .step").forEach((chip, place) => {
      chip.toggleAttribute("data-done", done[place]);
      chip.toggleAttribute("data-next", place === done.indexOf(false));
    });
    status.closest(".task").toggleAttribute("data-arrived", done.every(Boolean));
    svdash.write("lesson-status", advice(steps()[done.indexOf(false)]));
  }

  /** Evenly along the slider, and by the clock, so that a slow machine takes no longer.
   * @type {(name: string, target: number, goesOn: () => boolean) => Promise<void>} */
  async function glide(name, target, goesOn) {
    const { logFrom } = svdash.settings.sliders[name];
    const from = state.params[name] ?? target;
    const began = performance.now();
    let share = matchMedia("(prefers-reduced-motion: reduce)").matches ? 1 : 0;
    while (share < 1 && goesOn()) {
      const value = logFrom === null ? from + share * (target - from) : logFrom + (from - logFrom) * ((target - logFrom) / (from - logFrom)) ** share;
      svdash.parameters.set({ [name]: Number(value.toPrecision(3)) });
      await pause(50);
      share = (performance.now() - began) / GLIDE_MILLISECONDS;
    }
    if (goesOn()) svdash.parameters.set({ [name]: target });
  }

  svdash.actions.showMe = async () => {
    const [turn, lesson] = [++showing, state.lesson];
    const goesOn = () => turn === showing && lesson === state.lesson;
    passed.clear();
    svdash.actions.reset("");
    svdash.actions.view(svdash.lessons.current().view ?? state.view);
    for (const step of steps()) {
      await pause(PAUSE_MILLISECONDS);
      if (!goesOn()) return;
      if (step.kind === "move") await glide(step.name, step.target, goesOn);
      else if (step.kind === "choose") svdash.actions.setControl(`${step.control}=${step.value}`);
      else if (!isMet(step)) svdash.actions[step.leave_out ? "fitWithout" : "fit"](step.leave_out);
      // What a fit changes must be seen before the next step changes more.
      if (step.kind !== "fit" || step === steps().at(-1)) continue;
      while (isFitting() && goesOn()) await pause(100);
      await pause(GLIDE_MILLISECONDS);
    }
  };

  // A hand on the sliders takes over.
  for (const type of ["pointerdown", "keydown"]) {
    addEventListener(type, ({ target }) => {
      if (!(target instanceof Element) || !target.closest(".sliders")) return;
      showing++;
      if (target.id === "reset") passed.clear();
    }, true);
  }

  const fitStatus = new MutationObserver(follow);

  svdash.steps = {
    follow,
    begin() {
      if (begun !== state.lesson) passed.clear();
      begun = state.lesson;
      fitStatus.observe(svdash.element("fit-status"), { childList: true });
      markSliders([]);
      follow();
      setTimeout(follow, 100); // Dash may not have drawn the card yet
    },
  };
})();
