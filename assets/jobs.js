// @ts-check
// Starting, following and cancelling background jobs. Whatever happens, a job ends with a word to the user.
"use strict";

(() => {
  const { state } = svdash;
  /** The first is soon, since the server holds a young job's poll until there is a result. */
  const [FIRST_POLL_MILLISECONDS, POLL_MILLISECONDS] = [60, 250];
  const LEAVING_MILLISECONDS = 1000;
  const LOST = "The server no longer knows this job. Try again.";
  /** @typedef {JobHandlers & {selection?: SeriesSelection, handles?: Promise<Json>, lastPartial?: Json}} Job */
  /** @typedef {Job & {selection: SeriesSelection}} Started */
  /** @type {Record<string, Job | null>} */
  const running = {};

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

  /** @type {(name: string, job: Started, status: Json) => void} */
  function showProgress(name, job, { message, fraction, partial }) {
    status(name, otherSeries(job) ? `Still working on ${otherSeries(job)}…` : `${message}…`);
    if (fraction) svdash.element(`${name}-bar`).value = fraction;
    if (!partial || svdash.same(partial, job.lastPartial)) return;
    job.lastPartial = partial;
    job.partial?.(partial, job.selection);
    svdash.refresh();
  }

  /** @type {(name: string, job: Started, outcome: Json) => void} */
  function showOutcome(name, job, outcome) {
    if (outcome.state !== "done") return end(name, `Failed${otherSeries(job) && ` on ${otherSeries(job)}`}. ${outcome.message}`, "problem");
    const [text, tone] = job.done(outcome.result, job.selection);
    if (otherSeries(job)) end(name, `Done for ${otherSeries(job)}, not for the data now in use.`, "caution");
    else end(name, text, tone);
  }

  /** @type {(milliseconds: number) => Promise<void>} */
  const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

  /** Polls until the job ends or is cancelled. @type {(name: string, job: Started, order: Json) => Promise<void>} */
  async function follow(name, job, order) {
    const { start, poll, status: statusIn } = svdash.dash.job;
    let reply = await (job.handles = svdash.received(start(name, order)));
    const handles = reply;
    for (let wait = FIRST_POLL_MILLISECONDS; !reply.error; wait = POLL_MILLISECONDS) {
      await pause(wait);
      if (running[name] !== job) return;
      reply = await svdash.received(poll(name, handles));
      const now = statusIn(name, reply);
      if (running[name] !== job) return;
      if (now?.state === "working") showProgress(name, job, now);
      else if (!reply.error) return showOutcome(name, job, now ?? { message: LOST });
    }
    // A reload fails the poll in flight too. Its job must stay on record, for the next page to report.
    await pause(LEAVING_MILLISECONDS);
    if (running[name] === job) showOutcome(name, job, { message: reply.error });
  }

  svdash.actions.cancelJob = async (name) => {
    const job = running[name];
    if (!job) return;
    end(name, (kept) => `Cancelled. ${kept}`);
    const handles = await job.handles;
    if (handles?.job) svdash.received(svdash.dash.job.cancel(name, handles));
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
      follow(name, Object.assign(job, { selection: state.selection }), { ...series, ...order() });
      svdash.storage.save();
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
