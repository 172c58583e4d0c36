// @ts-check
// Opening and closing the course. What the user had on screen is put aside meanwhile, and outlasts a reload.
"use strict";

(() => {
  const { state } = svdash;
  const staging = new CSSStyleSheet();
  document.adoptedStyleSheets.push(staging);

  /** Earlier fits would clutter a lesson, or give its answer away. @type {SavedFit[] | null} */
  let fitsAtOpening = null;

  const current = () => svdash.settings.lessons[state.lesson];

  function putAside() {
    const { pick, closesOnly, settled: params, controls, ghost, view } = state;
    const fits = svdash.jobs.working().includes("fit") ? [] : state.fits; // a fit under way may rightly replace one
    const { span } = state.selection;
    state.kept.lesson = { pick, span, closesOnly, params, controls: { ...controls }, ghost, view, fits, options: svdash.options.read() };
  }

  /** A lesson's Fit replaces a fit of the same kind to the same data, which may have been the user's.
   * @param {SavedFit[]} own */
  function restoreFits(own) {
    const replaced = new Set(own.filter((fit) => !state.fits.includes(fit)).map((fit) => fit.data.fingerprint));
    /** @type {(fit: SavedFit) => boolean} */
    const affected = (fit) => replaced.has(fit.data.fingerprint);
    state.fits = [...state.fits.filter((fit) => !affected(fit)), ...own.filter(affected)];
  }

  /** What no address holds, so that the Back button needs it too. @returns {Json} */
  function takeBack() {
    const before = state.kept.lesson ?? {};
    delete state.kept.lesson;
    svdash.options.set(before.options ?? {});
    restoreFits(before.fits ?? []);
    return before;
  }

  function close() {
    const before = takeBack();
    svdash.views.setScene(before);
    svdash.views.pin(before.ghost ?? null);
    svdash.views.open(before.view ?? "curves");
    state.closesOnly = before.closesOnly ?? false;
    // A series that was uploaded during the lesson stays in use.
    const exists = before.pick in state.datasets || before.pick in svdash.settings.picks;
    if (state.pick in state.datasets && state.pick !== before.pick) svdash.data.choose(state.pick);
    else svdash.baseline.keepSliders(() => (exists ? svdash.data.choose(before.pick, before.span) : svdash.data.choose("paper")));
    svdash.element("lessons").focus();
    scrollTo(0, 0);
  }

  svdash.actions.lesson = (key) => {
    if (!state.selection) return;
    if (!state.lesson) putAside();
    state.lesson = key;
    fitsAtOpening = state.fits;
    const lesson = current();
    if (!lesson) close();
    else if (lesson.view && lesson.pick) {
      svdash.views.setScene(lesson);
      svdash.options.set({});
      svdash.views.open(lesson.view);
      svdash.data.choose(lesson.pick, lesson.span ?? undefined); // the lesson describes this sample
    }
    svdash.storage.save();
    svdash.refresh();
  };

  svdash.lessons = {
    current,
    hidesFits: () => Boolean(current()?.view) && state.fits === fitsAtOpening,

    // A lesson that a link opened closes onto what this browser tab had stored.
    loaded(saved, link) {
      if (!link.fit) fitsAtOpening = state.fits;
      if (state.lesson) state.kept.lesson ??= { pick: saved?.pick, options: saved?.options, fits: state.fits };
      else if (state.kept.lesson) takeBack();
      svdash.storage.save();
    },
  };

  // This runs before start.js sets the screen from the address.
  addEventListener("popstate", () => {
    if (!state.selection) return;
    const entering = new URLSearchParams(location.search).has("lesson");
    if (entering && !state.lesson) putAside();
    if (entering || !state.lesson) return;
    const { pick } = takeBack();
    if (pick in state.datasets) state.pick = pick;
  });

  // A guide covers the tabs, so a click on one leaves it.
  addEventListener("click", ({ target }) => {
    if (target instanceof Element && target.closest("[role=tab]") && state.lesson && !current().view) svdash.actions.lesson("");
  }, true);

  /** Brings the lesson's charts to the top of their tab, whatever else it holds. @param {string[]} charts */
  function stage(charts) {
    const [first, all] = [charts.slice(0, 1), charts].map((names) => `:has(${names.map((name) => `#graph-${name}`).join()})`);
    staging.replaceSync(charts.length ? `
      :is([role=tabpanel], [role=tabpanel] .stack) > ${first} { order: -1; }
      .pair > ${first} { order: var(--order-in-pair); }
      .chart${all} { --height: var(--stage) !important; }` : "");
  }

  /** From a lesson's opening to the user's next gesture. Its card may be drawn some frames after its answer. */
  let settling = false;
  for (const type of ["pointerdown", "wheel", "keydown"]) addEventListener(type, () => (settling = false), { capture: true, passive: true });

  const measuring = new ResizeObserver(() => {
    if (settling) requestAnimationFrame(scrollToLesson);
    for (const [name, selector] of [["card", "#lesson"], ["dock", ".sliders"]]) {
      document.body.style.setProperty(`--${name}-height`, `${document.querySelector(selector)?.getBoundingClientRect().height}px`);
    }
  });

  // The data bar scrolls out of the way, and leaves the screen to the lesson and its chart.
  function scrollToLesson() {
    if (state.lesson) svdash.element("lesson").scrollIntoView();
  }

  svdash.answered.lesson = () => {
    stage(current()?.charts ?? []);
    for (const element of document.querySelectorAll("#lesson, .sliders, .toolbar")) measuring.observe(element);
    settling = true;
    svdash.steps.begin();
    requestAnimationFrame(scrollToLesson);
  };
})();
