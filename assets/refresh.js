// @ts-check
// Keeps what is on show up to date. A hidden tab asks for nothing.
"use strict";

(() => {
  const { state } = svdash;
  const shown = new Map(); // by question: the signature of what was last asked
  const busy = new Set();
  const drafted = new Set(); // tabs that need their whole answer again, even if the sliders come back
  /** @type {Map<string, ParameterValues>} */
  const asked = new Map();

  /** The questions that are no tab's. @type {Record<string, () => Json>} */
  const CARDS = {
    findings: () => svdash.result.findings(),
    fit: () => svdash.fits.display(),
    posterior: () => (svdash.element("posterior-fold").open ? svdash.fits.display() : { fits: [] }),
    series: () => ({ selection: state.selection }),
    lesson: () => ({ lesson: state.lesson }),
  };

  /** What decides the answer: all of the question, less the sliders where live.js follows them.
   * @type {(name: string, question: Json) => string} */
  function signatureOf(name, question) {
    const needs = svdash.settings.tabs[name]?.redrawnBySliders;
    const live = needs && !Object.entries(needs).some(([id, values]) => [state.controls[id]].flat().some((value) => values.includes(value)));
    return JSON.stringify(live ? { ...question, params: null } : question);
  }

  /** @param {string} name */
  async function update(name) {
    if (busy.has(name)) return;
    /** @type {Json} */
    const question = { ...(CARDS[name]?.() ?? svdash.question(name)), zoom: state.zoom[name], screen: svdash.screen.describe() };
    const signature = signatureOf(name, question);
    const isAtRest = state.params === state.settled;
    if (shown.get(name) === signature && !(isAtRest && drafted.has(name))) return;
    drafted.delete(name);
    const panel = svdash.element(`panel-${name}`);
    busy.add(name);
    panel?.setAttribute("aria-busy", "true");
    const reply = await svdash.data.ask(name, question);
    busy.delete(name);
    panel?.setAttribute("aria-busy", "false");
    if (panel) svdash.write(`${name}-problem`, reply.error ?? "");
    else svdash.notify(reply.error ?? "", name);
    if (!reply.error) svdash.answered[name]?.(reply);
    if (reply.unanswered || reply.missing) return void shown.delete(name); // the next action asks again
    shown.set(name, signature);
    if (reply.scene) {
      asked.set(name, question.params);
      svdash.drafts.answered(name, reply.scene, question.params);
    }
    svdash.refresh();
  }

  svdash.isIdle = () => Boolean(state.selection) && !busy.size && !svdash.jobs.working().length;
  svdash.asked = (name) => asked.get(name);
  svdash.outdate = (name) => {
    asked.delete(name);
    drafted.add(name);
  };

  svdash.refresh = () => {
    if (!state.selection) return;
    svdash.result.follow();
    if (state.view === "curves") {
      update("findings");
      // The answer comes first: all else would compete with it, here and on the server.
      if (busy.has("findings") && svdash.fits.best()) return;
    }
    svdash.baseline.follow();
    svdash.leaveOut.follow();
    update(state.view);
    for (const [key, { within }] of Object.entries(svdash.settings.tabs)) if (within === state.view) update(key);
    update("lesson");
    if (state.view === "curves") ["fit", "posterior"].forEach(update);
    // The data's own charts lie far below the main ones, and wait for them.
    if (state.view === "curves" && !busy.has("curves")) update("series");
    svdash.element("show-fit").hidden = !svdash.fits.shown();
    svdash.steps.follow();
    svdash.screen.nameData();
    svdash.link.write();
  };
  // The page is served with these answers.
  shown.set("lesson", JSON.stringify({ lesson: "" })).set("findings", "{}");
  for (const name of ["fit", "posterior"]) shown.set(name, JSON.stringify({ fits: [] }));
})();
