// Carries out the tabs' declarations (callbacks/tab.py): which is in view, their controls, questions and jobs.
import { onControl, putValue } from "./controls.js";
import { actions, element } from "./dom.js";
import { startJob } from "./jobs.js";
import { keepAnswered } from "./questions.js";
import { control, isStale, selectionOf, seriesOf, settings, stampOf, usesSliders, withControls, withResult } from "./state.js";
import { change, state, watch } from "./store.js";

/** What a tab can read, by name. Other modules add their own. @type {Record<string, (state: State, tab: string) => unknown>} */
export const inputs = {
  selection: selectionOf,
  params: (now, tab) => (usesSliders(now, tab) ? now.params : null),
  inLesson: (now) => Boolean(now.lesson),
};

/** By tab: what its script does with a reply. @type {Record<string, (reply: Json) => void>} */
export const onTabReply = {};

/** @type {(now: State, key: string, reads: string[]) => Json} */
const gather = (now, key, reads) =>
  Object.fromEntries([...settings.tabs[key].controls, ...reads].map((name) => [name, name in inputs ? inputs[name](now, key) : control(now, name)]));

/** @type {(now: State, key: string) => Json} */
export function tabQuestion(now, key) {
  const held = seriesOf(now).results[key];
  const result = held && { result: { ...held.result, files: null }, partial: Boolean(held.partial), stale: isStale(held, selectionOf(now)) };
  return { ...gather(now, key, settings.tabs[key].reads), ...result };
}

actions.runJob = (key) => {
  const { reads = [], keepsPartial } = settings.tabs[key].job ?? {};
  const before = seriesOf(state).results[key];
  return startJob(key, {
    readsSeries: reads.includes("series"),
    keepsPartial,
    order: (now) => gather(now, key, reads.filter((name) => name !== "series")),
    received: (now, result, job, partial) => withResult(now, key, { result, partial, ...(job.readsSeries && stampOf(job.selection)) }, job.key),
    abandoned: (now, job) => withResult(now, key, before?.partial ? null : before, job.key),
  });
};

/** A guide covers the tabs, so the way to one leads out of it. @type {(now: State, view: string) => State} */
export const withView = (now, view) => ({ ...(now.outside && !settings.lessons[now.lesson].view ? { ...now.outside, presenting: now.presenting } : now), view });

actions.view = (view) => change(withView, view);
actions.setControl = (assignments) => {
  const values = [...new URLSearchParams(assignments)].map(([id, text]) => [id, Array.isArray(settings.controls[id].initial) ? [...new Set([...control(state, id), text])] : text]);
  change(withControls, Object.fromEntries(values));
};
actions.reveal = (id) => {
  change(withView, "curves");
  element(id).scrollIntoView({ behavior: "smooth" });
};

/** @param {string} view */
function showView(view) {
  const { room } = settings.tabs[view];
  for (const [key, { within }] of Object.entries(settings.tabs)) {
    if (within) continue;
    element(`panel-${key}`).hidden = key !== view;
    Object.assign(element(`tab-${key}`), { ariaSelected: String(key === view), tabIndex: key === view ? 0 : -1 });
  }
  for (const button of document.querySelectorAll(".rooms button")) button.ariaCurrent = String(button.id === `room-${room}`);
  Object.assign(document.body.dataset, { view, room });
  element(`tab-${view}`).parentElement.scrollLeft = element(`tab-${view}`).offsetLeft - innerWidth / 3; // a phone shows only some
}

export function showTabs() {
  watch((now) => now.view, showView);
  for (const id of Object.keys(settings.controls)) watch((now) => control(now, id), (value) => putValue(id, value));
  onControl("", (id, value) => id in settings.controls && change(withControls, { [id]: value }));
  for (const [key, { within }] of Object.entries(settings.tabs)) {
    const questionOf = (/** @type {State} */ now) => (selectionOf(now) && now.view === (within || key) ? tabQuestion(now, key) : null);
    keepAnswered(key, questionOf, { onReply: (reply) => reply.error || onTabReply[key]?.(reply) });
  }
}

document.addEventListener("keydown", ({ key, target }) => {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
  if (!step || !(target instanceof Element) || target.role !== "tab") return;
  const tabs = /** @type {HTMLElement[]} */ ([...(target.parentElement?.children ?? [])]);
  const next = tabs[(tabs.findIndex((tab) => tab === target) + step + tabs.length) % tabs.length];
  next.click();
  next.focus();
});
