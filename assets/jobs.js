// Starting, following and cancelling background jobs. Whatever happens, a job ends with a word to the user.
"use strict";

(() => {
  const { state } = svdash;
  const SILENCE_MILLISECONDS = 2000;
  const running = {};
  let started = 0;

  function status(name, text, tone = "") {
    svdash.write(`${name}-status`, text);
    svdash.element(`${name}-status`).dataset.tone = tone;
  }

  function setWorking(name, job) {
    running[name] = job;
    const [button, cancel] = [`${name}-button`, `${name}-cancel`].map(svdash.element);
    const hadFocus = [button, cancel].includes(document.activeElement);
    svdash.put(`${name}-button`, { disabled: Boolean(job) });
    svdash.element(`${name}-bar`).removeAttribute("value");
    svdash.element(`${name}-bar`).hidden = cancel.hidden = !job;
    if (hadFocus) setTimeout(() => (job ? cancel : button).focus({ preventScroll: true }), 50);
  }

  async function start(name, order, handlers) {
    if (running[name]) return;
    const job = { ...handlers };
    setWorking(name, job);
    status(name, "Starting…");
    const series = await svdash.data.forJob();
    if (running[name] !== job) return;
    if (!series) return end(name, "Not started: see the message above.", "problem");
    job.selection = state.selection;
    svdash.storage.save();
    svdash.put(`${name}-order`, { data: { ...series, ...order } });
    svdash.put(`${name}-trigger`, { data: ++started });
  }

  function end(name, text, tone) {
    running[name].ended?.();
    setWorking(name, null);
    status(name, text, tone);
    svdash.storage.save();
    svdash.refresh();
  }

  const EVENTS = {
    progress(name, job, progress) {
      status(name, `${progress.partial ? "Estimate ready. " : ""}${progress.message}…`);
      if (progress.fraction) svdash.element(`${name}-bar`).value = progress.fraction;
      if (progress.partial) job.partial(progress.partial, job.selection);
    },
    outcome(name, job, outcome) {
      if (outcome.state !== "done") return end(name, `Failed. ${outcome.message}`, "problem");
      const words = job.done(outcome.result, job.selection);
      end(name, ...(svdash.data.inUse(job.selection) ? words : ["Done, but for the data in use before.", "caution"]));
    },
    cancel: (name) => end(name, "Cancelled. Nothing was changed."),
    running(name, job, still) {
      job.still = still;
      const lost = () => running[name] === job && !job.still && end(name, "The job was lost. Try again.", "problem");
      if (!still) setTimeout(lost, SILENCE_MILLISECONDS);
    },
  };

  svdash.on.jobEvent = (id, value) => {
    const [name, event] = id.split("-");
    if (value == null) return;
    if (running[name]?.selection || (running[name] && event === "cancel")) EVENTS[event](name, running[name], value);
    // Progress after a cancel: the click came before Dash knew the job, so it must be repeated.
    else if (event === "progress" && !running[name]) svdash.element(`${name}-cancel`).click();
  };

  svdash.jobs = {
    working: () => Object.keys(running).filter((name) => running[name]),
    interrupted: (name) => status(name, `The reload interrupted the ${name === "fit" ? "fit" : "comparison"}. Start it again.`, "problem"),

    // The last job's status spoke of other data.
    dataChanged() {
      if (!running.compare) status("compare", "");
      const stale = svdash.fits.display().stale;
      if (!running.fit) status("fit", stale ? "The last fit is of other data." : "", "caution");
    },
  };

  svdash.actions.fit = () => {
    svdash.element("fit-options").open = false;
    svdash.notify("", "fit");
    start("fit", { form: svdash.options.read() }, svdash.fits.handlers);
  };

  svdash.actions.compare = () => {
    const done = (result, { fingerprint, periods_per_year }) => {
      state.comparison = { result, fingerprint, periods_per_year };
      return ["Done."];
    };
    start("compare", { share: Number(svdash.getValue("compare-share")) }, { done });
  };
})();
