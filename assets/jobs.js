// @ts-check
// Starting, following and cancelling background jobs. Whatever happens, a job ends with a word to the user.
"use strict";

(() => {
  const { state } = svdash;
  const SILENCE_MILLISECONDS = 2000;
  /** @typedef {JobHandlers & {selection?: SeriesSelection, alive?: boolean, lastPartial?: Json}} Job */
  /** @type {Record<string, Job | null>} */
  const running = {};
  let started = 0;

  /** @type {(name: string, text: string, tone?: Tone) => void} */
  function status(name, text, tone = "") {
    svdash.write(`${name}-status`, text);
    svdash.element(`${name}-status`).dataset.tone = tone;
  }

  /** @type {(name: string, job: Job | null) => void} */
  function setWorking(name, job) {
    running[name] = job;
    const [button, cancel] = [`${name}-button`, `${name}-cancel`].map(svdash.element);
    const hadFocus = [button, cancel].includes(document.activeElement);
    svdash.put(`${name}-button`, { disabled: Boolean(job) });
    svdash.element(`${name}-bar`).removeAttribute("value");
    svdash.element(`${name}-bar`).hidden = cancel.hidden = !job;
    if (hadFocus) setTimeout(() => (job ? cancel : button).focus({ preventScroll: true }), 50);
  }

  /** @type {(name: string, text: string | ((kept: string) => string), tone?: Tone) => void} */
  function end(name, text, tone) {
    const kept = running[name]?.ended?.() || "Nothing was changed.";
    setWorking(name, null);
    status(name, typeof text === "string" ? text : text(kept), tone);
    svdash.storage.save();
    svdash.refresh();
  }

  /** Names the job's series, once another is in use. @type {(job: Job) => string} */
  function otherSeries({ readsSeries, selection }) {
    if (!readsSeries || !selection || svdash.data.inUse(selection)) return "";
    return selection.name === state.selection.name ? `the earlier choice of ${selection.name}` : selection.name;
  }

  /** @type {Record<string, (name: string, job: Job & {selection: SeriesSelection}, value: any) => void>} */
  const EVENTS = {
    progress(name, job, { message, fraction, partial }) {
      status(name, otherSeries(job) ? `Still working on ${otherSeries(job)}…` : `${message}…`);
      if (fraction) svdash.element(`${name}-bar`).value = fraction;
      if (!partial || svdash.same(partial, job.lastPartial)) return;
      job.lastPartial = partial;
      job.partial?.(partial, job.selection);
      svdash.refresh();
    },
    outcome(name, job, outcome) {
      if (outcome.state !== "done") return end(name, `Failed${otherSeries(job) && ` on ${otherSeries(job)}`}. ${outcome.message}`, "problem");
      const [text, tone] = job.done(outcome.result, job.selection);
      if (otherSeries(job)) end(name, `Done for ${otherSeries(job)}, not for the data now in use.`, "caution");
      else end(name, text, tone);
    },
    cancel: (name) => end(name, (kept) => `Cancelled. ${kept}`),
    running(name, job, alive) {
      job.alive = alive;
      const lost = () => running[name] === job && !job.alive && end(name, "The job was lost. Try again.", "problem");
      if (!alive) setTimeout(lost, SILENCE_MILLISECONDS);
    },
  };

  svdash.on.jobEvent = (id, value) => {
    const [name, event] = id.split("-");
    const job = running[name];
    if (value == null) return;
    if (job && (job.selection || event === "cancel")) EVENTS[event](name, /** @type {any} */ (job), value);
    // Progress after a cancel: the click came before Dash knew the job, so it must be repeated.
    else if (event === "progress" && !job) svdash.element(`${name}-cancel`).click();
  };

  svdash.jobs = {
    async start(name, order, handlers) {
      if (svdash.jobs.working().includes(name)) return;
      /** @type {Job} */
      const job = { ...handlers };
      setWorking(name, job);
      status(name, "Starting…");
      await svdash.typingDone();
      const series = job.readsSeries ? await svdash.data.forJob() : {};
      if (running[name] !== job) return;
      if (!series) return end(name, "Not started: see the message above.", "problem");
      const objection = job.objection?.();
      if (objection) return end(name, objection, "caution");
      job.selection = state.selection;
      svdash.storage.save();
      svdash.put(`${name}-order`, { data: { ...series, ...order() } });
      svdash.put(`${name}-trigger`, { data: ++started });
    },

    working: () => Object.keys(running).filter((name) => running[name]),

    interrupted(name) {
      const noun = svdash.settings.tabs[name]?.job?.noun ?? name;
      if (svdash.element(`${name}-status`)) status(name, `The reload interrupted the ${noun}. Start it again.`, "problem");
    },

    // The last job's status spoke of other data.
    dataChanged() {
      for (const [key, { job }] of Object.entries(svdash.settings.tabs)) {
        if (job?.reads.includes("series") && !running[key]) status(key, "");
      }
      if (running.fit) status("fit", otherSeries(running.fit) ? `Still working on ${otherSeries(running.fit)}…` : "Working…");
      else if (svdash.fits.tooShort()) status("fit", svdash.fits.tooShort(), "caution");
      else status("fit", svdash.fits.display().stale ? "The last fit is of other data." : "");
    },
  };
})();
