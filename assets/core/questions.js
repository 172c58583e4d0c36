// Questions to the routes under api/. Every one gets a reply, if only that the server did not answer.
import { screenInUse } from "../viewport/screen.js";
import { setProps } from "./dash.js";
import { element, notify, write } from "./dom.js";
import { request } from "./request.js";
import { same, sourceOf } from "./state.js";
import { isDragging, state, watch } from "./store.js";

/** A series that the server has lost goes with the question, since the next request may reach another process.
 * @type {(name: string, question: Json) => Promise<Json>} */
async function post(name, question) {
  const from = state;
  const reply = await request(`api/ask/${name}`, question);
  return reply.missing && question.selection ? request(`api/ask/${name}`, { ...question, resent: sourceOf(from) }) : reply;
}

/** @param {Json} reply */
function show({ props = {} }) {
  for (const [id, values] of Object.entries(props)) setProps(id, values);
}

/** A question that is asked once, for an action. @type {(name: string, question: Json) => Promise<Json>} */
export async function ask(name, question) {
  const reply = await post(name, question);
  show(reply);
  return reply;
}

/** @type {Map<string, StandingQuestion>} */
const standing = new Map();

/** Keeps the page showing the answer to `questionOf(state)`, which is null while it is out of view. A `minor`
 * question waits for the others, with which it would compete here and on the server.
 * @type {(name: string, questionOf: (state: State) => Json | null, more?: Pick<StandingQuestion, "minor" | "onReply">) => void} */
export function keepAnswered(name, questionOf, more = {}) {
  standing.set(name, { ...more, questionOf });
}

/** @type {(name: string) => Json | null} */
function present(name) {
  const question = standing.get(name)?.questionOf(state);
  return question ? { ...question, zoom: state.zoom[name], screen: screenInUse() } : null;
}

/** @type {(a?: Json | null, b?: Json | null) => boolean} */
const sameButSliders = (a, b) => Boolean(a && b) && same({ ...a, params: null }, { ...b, params: null });

/** @type {(name: string, entry: StandingQuestion, question: Json) => Promise<void>} */
async function answer(name, entry, question) {
  element(`panel-${name}`)?.setAttribute("aria-busy", "true");
  const reply = await post(name, question);
  element(`panel-${name}`)?.setAttribute("aria-busy", "false");
  entry.flight = null;
  // A reply to an earlier question is dropped, unless a drag needs it as the scene for its drafts.
  const now = present(name);
  if (same(question, now) || (reply.scene && reply.scene !== entry.scene && sameButSliders(question, now))) {
    Object.assign(entry, { shown: question, scene: reply.scene, drafted: false, lost: Boolean(reply.unanswered || reply.missing) });
    const problem = element(`${name}-problem`);
    if (problem) write(problem, reply.error ?? reply.problem ?? "");
    else notify(reply.error ?? "", name);
    problem?.toggleAttribute("data-failed", Boolean(reply.error));
    show(reply);
    entry.onReply?.(reply);
  }
  update();
}

function update() {
  for (const minor of isDragging ? [] : [false, true]) {
    if (minor && [...standing.values()].some((entry) => entry.flight && !entry.minor)) return;
    for (const [name, entry] of standing) {
      const question = !entry.flight && Boolean(entry.minor) === minor && present(name);
      if (question && (entry.drafted || !same(question, entry.shown))) entry.flight = answer(name, entry, question);
    }
  }
}

/** @param {string} name */
export const forget = (name) => Object.assign(standing.get(name) ?? {}, { shown: null, lost: false });

/** Asks what is new, and again what the server did not answer. */
function askAgain() {
  for (const [name, { lost }] of standing) if (lost) forget(name);
  update();
}

// After every change, once all the watchers have drawn.
watch(() => Symbol(), () => queueMicrotask(askAgain));

export const isAnswering = () => [...standing.values()].some((entry) => entry.flight);

/** @param {string} name */
export async function answered(name) {
  askAgain();
  while (standing.get(name)?.flight) await standing.get(name)?.flight;
}

/** The question on show, if a draft may move it: only the sliders have changed since. @param {string} name */
export function draftable(name) {
  const entry = standing.get(name);
  const now = present(name);
  return entry?.scene && sameButSliders(entry.shown, now) && (entry.drafted || !same(entry.shown, now)) ? entry : null;
}
