// Keeps what is on show up to date. A hidden tab asks for nothing.
"use strict";

(() => {
  const { state } = svdash;
  const shown = new Map(); // by question: the signature of what was last asked
  const busy = new Set();

  const controls = (...ids) => Object.fromEntries(ids.map((id) => [id, state.controls[id]]));
  const scene = () => ({ selection: state.selection, params: state.settled });

  // Each gives its question, and the keys that do not change the answer.
  const QUESTIONS = {
    curves() {
      const redrawn = state.controls.overlays.includes("band") || state.controls.sweep !== "none";
      const question = { ...scene(), ...controls("overlays", "sweep", "max-lag"), ghost: state.ghost, zoomEpoch: state.zoomEpoch };
      return [{ ...question, fit: svdash.fits.curves() }, redrawn ? [] : ["params"]];
    },
    fit: () => [svdash.fits.display()],
    series: () => [{ selection: state.selection }],
    distribution: () => [scene()],
    map: () => [{ ...scene(), ...controls("map-x", "map-y"), fit: svdash.fits.curves() }],
    simulator: () => [{ ...scene(), ...controls("simulate-days", "simulate-seed") }],
    volatility() {
      const idle = state.controls["volatility-source"] === "fit" ? "params" : "fit";
      return [{ ...scene(), ...controls("volatility-source"), fit: svdash.fits.forForecasts() }, [idle]];
    },
    compare: () => [{ comparison: state.comparison?.result, stale: !svdash.data.inUse(state.comparison) }],
    lesson: () => [{ lesson: state.lesson }],
  };
  svdash.question = (name) => QUESTIONS[name]()[0];

  // On a phone the toolbar fills the screen, and the lesson starts below it.
  function scrollToLesson() {
    const below = document.querySelector(".toolbar").getBoundingClientRect().bottom + scrollY;
    scrollTo(0, below > innerHeight / 3 ? below : 0);
  }

  async function update(name) {
    const [question, idle = []] = QUESTIONS[name]();
    const signature = JSON.stringify(Object.entries(question).filter(([key]) => !idle.includes(key)));
    if (busy.has(name) || shown.get(name) === signature) return;
    const panel = svdash.element(`panel-${name}`);
    busy.add(name);
    panel?.setAttribute("aria-busy", "true");
    const reply = await svdash.data.ask(name, question);
    busy.delete(name);
    panel?.setAttribute("aria-busy", "false");
    if (panel) svdash.write(`${name}-problem`, reply.error ?? "");
    else svdash.notify(reply.error ?? "", name);
    if (name === "lesson" && state.lesson) scrollToLesson();
    if (reply.view) svdash.live.use(reply.view);
    if (reply.unanswered || reply.missing) return shown.delete(name); // the next action asks again
    shown.set(name, signature);
    svdash.refresh();
  }

  svdash.refresh = () => {
    if (!state.selection) return;
    update(state.view);
    update("lesson");
    // What lies below the main charts waits for them.
    if (state.view === "curves" && !busy.has("curves")) ["fit", "series"].forEach(update);
    svdash.element("show-fit").hidden = !svdash.fits.shown();
    svdash.link.write();
  };
  // The page is served with these two answers.
  shown.set("lesson", JSON.stringify([["lesson", ""]])).set("fit", JSON.stringify([["fits", []]]));
})();
