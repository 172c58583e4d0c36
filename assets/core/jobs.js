// Jobs are Dash's background callbacks (callbacks/jobs.py). This puts their orders in place, and takes their
// progress and their outcomes into the state. Whatever happens, a job ends with a word to the user.
import { listeners, propsOf, setProps } from "./dash.js";
import { element, write } from "./dom.js";
import { answered, isAnswering } from "./questions.js";
import { request, UNREACHABLE } from "./request.js";
import { isOf, isSelected, same, selectionOf, seriesKey, settings, sourceOf } from "./state.js";
import { change, refresh, state, watch } from "./store.js";

const LOST = "The server no longer knows this job. Try again.";
/** How long the watchdog waits: between checks, for a job's first word, and for each later one. */
const [CHECK_MILLISECONDS, FIRST_MILLISECONDS, LATER_MILLISECONDS] = [2000, 60_000, 15_000];

/** @type {Map<string, RunningJob>} */
const running = new Map();
/** By job: the last run whose handle the renderer is known to have. @type {Map<string, number>} */
const known = new Map();
let runs = 0;

export const runningJobs = () => [...running.keys()];
/** @type {(name: string) => boolean} */
export const isRunning = (name) => running.has(name);
/** @type {(name: string) => boolean} */
export const isRunningHere = (name) => running.has(name) && !otherSeries(/** @type {RunningJob} */ (running.get(name)));

/** @type {(name: string, text: string, tone?: Tone) => void} */
export function status(name, text, tone = "") {
  write(`${name}-status`, text);
  element(`${name}-status`).dataset.tone = tone;
}

/** @type {(name: string, fraction: number) => void} */
function showFraction(name, fraction) {
  if (fraction) element(`${name}-bar`).value = fraction;
  else element(`${name}-bar`).removeAttribute("value");
  if (name === "fit") element("fit-table").style.setProperty("--done", fraction);
}

/** Changes the state in which the job was started, which a lesson may since have put aside.
 * @type {(job: RunningJob, gesture: (state: State) => State) => void} */
function deliver(job, gesture) {
  if (job.lesson === state.lesson) change(gesture);
  else if (!job.lesson) change((now) => ({ ...now, outside: now.outside && gesture(now.outside) }));
}

/** Names the job's series, once another is in use. @type {(job: RunningJob) => string} */
function otherSeries({ readsSeries, selection, key, lesson }) {
  if (!readsSeries) return "";
  if (lesson !== state.lesson || key !== seriesKey(state)) return selection.name;
  return isOf(selection, selectionOf(state)) && selection.measures === selectionOf(state)?.measures ? "" : `the earlier choice of ${selection.name}`;
}

/** Dash does this itself only after an outcome, and not after a network failure. @param {string} name */
function release(name) {
  setProps(`${name}-button`, { disabled: false });
  for (const part of ["bar", "cancel"]) setProps(`${name}-${part}`, { hidden: true });
}

/** A button that is disabled or hidden loses the keyboard's focus, so the job's other button takes it.
 * @type {(job: RunningJob, id: string) => void} */
function passFocus(job, id) {
  const take = () => document.activeElement?.matches("body, :disabled, [hidden]") && element(id).focus({ preventScroll: true });
  if (job.hadFocus) setTimeout(take, 50);
}

/** Ends a job without its result. @type {(name: string, words: (kept: string) => string, tone?: Tone) => void} */
function abandon(name, words, tone) {
  const job = running.get(name);
  if (!job) return;
  running.delete(name);
  release(name);
  passFocus(job, `${name}-button`);
  status(name, words(job.keepsPartial && job.lastPartial ? "What had finished is kept." : "Nothing was changed."), tone);
  if (job.lastPartial && !job.keepsPartial) deliver(job, (now) => job.abandoned?.(now, job) ?? now);
  refresh();
}

/** @type {(name: string, message: string) => void} */
function fail(name, message) {
  const other = running.has(name) && otherSeries(/** @type {RunningJob} */ (running.get(name)));
  running.get(name)?.failed?.();
  abandon(name, () => `Failed${other ? ` on ${other}` : ""}. ${message}`, "problem");
}

/** As a click on its Cancel button, which is the background callback's `cancel`. @param {string} name */
const cancelOnServer = (name) => setProps(`${name}-cancel`, { n_clicks: (propsOf(`${name}-cancel`).n_clicks ?? 0) + 1 });

/** The renderer says nothing when a poll fails, so a job's silence is the only sign.
 * @type {(name: string, job: RunningJob) => Promise<void>} */
async function watchdog(name, job) {
  while (running.get(name) === job) {
    const { deadline } = job;
    await new Promise((resolve) => setTimeout(resolve, CHECK_MILLISECONDS));
    if (running.get(name) !== job || job.deadline !== deadline) continue;
    const { unanswered } = await request("health");
    if (running.get(name) !== job || job.deadline !== deadline) continue;
    if (unanswered || Date.now() > deadline) fail(name, unanswered ? UNREACHABLE : LOST);
  }
}

/** A new order takes the place of one that still runs. @type {(name: string, job: Job) => Promise<void>} */
export async function startJob(name, job) {
  await answered("select");
  const selection = selectionOf(state);
  if (!selection || (job.readsSeries && !isSelected(state))) return status(name, "Not started: see the message above.", "problem");
  const objection = job.objection?.(state);
  if (objection) return status(name, objection, "caution");
  abandon(name, () => "");
  const series = job.readsSeries && { source: sourceOf(state), span: selection.span };
  const hadFocus = document.activeElement === element(`${name}-button`);
  const started = { ...job, run: ++runs, hadFocus, selection, key: seriesKey(state), lesson: state.lesson, deadline: Date.now() + FIRST_MILLISECONDS };
  running.set(name, started);
  status(name, "Starting…");
  showFraction(name, 0);
  setProps(`${name}-order`, { data: { run: started.run, order: { ...series, ...job.order(state) } } });
  watchdog(name, started);
  refresh();
}

listeners.jobProgressed = (progress, isOver, bar) => {
  const name = bar.replace(/-bar$/, "");
  const job = running.get(name);
  if (!job) {
    // It was cancelled before the renderer had its handle, and so is still running.
    if (progress?.run > (known.get(name) ?? 0)) cancelOnServer(name);
    return void known.set(name, progress?.run);
  }
  if (!isOver && !job.hasBegun) passFocus(job, `${name}-cancel`);
  if (!isOver) job.hasBegun = true;
  // The renderer has stopped. Its outcome follows at once, unless the server did not know the job.
  else if (job.hasBegun) job.deadline = Date.now();
  if (isOver || progress?.run !== job.run) return;
  known.set(name, job.run);
  job.deadline = Date.now() + LATER_MILLISECONDS;
  const { message, fraction, partial } = progress;
  status(name, otherSeries(job) ? `Still working on ${otherSeries(job)}…` : `${message}…`);
  showFraction(name, fraction);
  // Results that came faster than they are drawn would outdate every answer. The next poll brings them again.
  if (!partial || same(partial, job.lastPartial) || (job.lastPartial && isAnswering())) return;
  job.lastPartial = partial;
  deliver(job, (now) => job.received(now, partial, job, true));
};

listeners.jobEnded = (outcome, bar) => {
  const name = bar.replace(/-bar$/, "");
  const job = running.get(name);
  if (!job || outcome?.run !== job.run) return;
  if (outcome.state !== "done") return fail(name, outcome.message);
  running.delete(name);
  passFocus(job, `${name}-button`);
  const [words, tone] = job.verdict?.(outcome.result) ?? ["Done."];
  if (otherSeries(job)) status(name, `Done for ${otherSeries(job)}, not for the data now in use.`, "caution");
  else status(name, words, tone);
  deliver(job, (now) => job.received(now, outcome.result, job, false));
  if (!otherSeries(job)) job.afterwards?.();
};

document.addEventListener("click", ({ target }) => {
  const name = target instanceof Element && target.id.match(/^(\w+)-cancel$/)?.[1];
  if (name) abandon(name, (kept) => `Cancelled. ${kept}`);
});

/** @param {string} name */
export async function reportInterrupted(name) {
  await answered("select");
  if (element(`${name}-status`) && !running.has(name)) status(name, `The reload interrupted the ${settings.tabs[name]?.job?.noun ?? "fit"}. Start it again.`, "problem");
}

// A lesson takes its jobs with it, and the last job's status spoke of other data.
watch((now) => [now.lesson, seriesKey(now), selectionOf(now)?.fingerprint], () => {
  for (const [name, job] of running) {
    if (!job.lesson || job.lesson === state.lesson) continue;
    abandon(name, () => "");
    cancelOnServer(name);
  }
  for (const { id } of document.querySelectorAll(".job > [role=status]")) {
    const name = id.replace(/-status$/, "");
    if (!running.has(name) && name !== "many") status(name, "");
  }
});
