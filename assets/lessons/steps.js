// A lesson's steps: marking where a slider should go, saying when it has arrived, and "Show me".
import { actions, element, write } from "../core/dom.js";
import { isRunningHere } from "../core/jobs.js";
import { isAnswering } from "../core/questions.js";
import { control, selectionOf, seriesOf, settings } from "../core/state.js";
import { change, drag, endDrag, state, watch } from "../core/store.js";
import { fitInForce, fitsToShow } from "../fit/fits.js";
import { setSliders } from "../sliders/panel.js";

const GLIDE_MILLISECONDS = 1800;
const PAUSE_MILLISECONDS = 600;
/** Raised to stop a demonstration. */
let showing = 0;

const steps = () => settings.lessons[state.lesson]?.steps ?? [];
/** @type {(milliseconds: number) => Promise<unknown>} */
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const quiz = () => /** @type {HTMLDetailsElement[]} */ ([...document.querySelectorAll("#lesson .quiz")]);
const isFitting = () => isRunningHere("fit");

/** @type {(step: Step) => boolean} */
function isMet(step) {
  if (step.kind === "choose") return [control(state, step.control)].flat().includes(step.value);
  if (step.kind === "fit") return seriesOf(state).fits.some((fit) => !step.leave_out || fit.options.leave_out?.length) && !isFitting();
  const value = state.params[step.name] ?? NaN;
  return value >= step.within[0] && value <= step.within[1];
}

/** @type {(name: string) => string} */
function intervals(name) {
  const { symbol, unit } = settings.sliders[name];
  const ranges = Object.values(fitsToShow(state)).map(({ options, table }) => {
    const ends = [table[name].lower, table[name].upper].map((end) => (Number.isFinite(end) ? Number(end.toPrecision(2)) : "?"));
    return `${settings.methodNames[options.method]} ${ends.join(" to ")}`;
  });
  return `95% intervals${unit === "years" ? " in years" : ` of ${symbol}`}: ${ranges.join(", ")}.`;
}

/** What a fit without some dates gives for the parameter to read. @type {(step: Step) => string} */
function found(step) {
  const fit = fitInForce(state);
  if (step.kind !== "fit" || !step.leave_out || !fit) return "";
  const value = fit.params[step.read];
  return settings.sliders[step.read].unit === "years" ? `: ${Math.round(value * fit.options.periods_per_year)} ${selectionOf(state)?.period}s` : `: ${value.toPrecision(3)}`;
}

/** @type {(step: Step | undefined) => string} */
function advice(step) {
  const last = steps().at(-1);
  if (!step) return last?.kind === "fit" ? `✓ ${intervals(last.read)}` : "✓ Arrived.";
  if (step.kind === "move") return `Drag ${(state.params[step.name] ?? 0) < step.target ? "right" : "left"}.`;
  if (step.kind === "choose") return "";
  const status = element("fit-status");
  return isFitting() || status.dataset.tone === "problem" ? status.textContent : step.leave_out ? "" : "Now press Fit.";
}

/** @param {boolean[]} done */
function markSliders(done) {
  for (const name of Object.keys(settings.sliders)) {
    const own = steps().flatMap((step, place) => (step.kind === "move" && step.name === name ? [{ ...step, done: done[place] }] : []));
    const step = own.find((one) => !one.done) ?? own.at(-1);
    const slider = element(`label-${name}`).closest(".slider");
    slider.toggleAttribute("data-asked", Boolean(step));
    slider.toggleAttribute("data-arrived", Boolean(step?.done));
    slider.style.setProperty("--from", step?.stretch[0] ?? "");
    slider.style.setProperty("--to", step?.stretch[1] ?? "");
  }
}

function follow() {
  const done = steps().map((step, place, all) => {
    const movesOn = step.kind === "move" && all.slice(place + 1).some((later) => later.kind === "move" && later.name === step.name);
    if (movesOn && isMet(step) && !state.passed.includes(place)) queueMicrotask(() => change((now) => ({ ...now, passed: [...new Set([...now.passed, place])] })));
    return state.passed.includes(place) || isMet(step);
  });
  quiz().forEach((fold, place) => (fold.open = state.unfolded.includes(place)));
  markSliders(done);
  const status = element("lesson-status");
  if (!status || !steps().length) return;
  document.querySelectorAll("#lesson .step").forEach((chip, place) => {
    chip.toggleAttribute("data-done", done[place]);
    chip.toggleAttribute("data-next", place === done.indexOf(false));
    chip.setAttribute("data-found", done[place] ? found(steps()[place]) : "");
  });
  status.closest(".task").toggleAttribute("data-arrived", done.every(Boolean));
  write("lesson-status", advice(steps()[done.indexOf(false)]));
}

/** Evenly along the slider, and by the clock, so that a slow machine takes no longer.
 * @type {(name: string, target: number, goesOn: () => boolean) => Promise<void>} */
async function glide(name, target, goesOn) {
  const { logFrom } = settings.sliders[name];
  const from = state.params[name] ?? target;
  const began = performance.now();
  let share = matchMedia("(prefers-reduced-motion: reduce)").matches ? 1 : 0;
  while (share < 1 && goesOn()) {
    const value = logFrom === null ? from + share * (target - from) : logFrom + (from - logFrom) * ((target - logFrom) / (from - logFrom)) ** share;
    setSliders({ [name]: Number(value.toPrecision(3)) }, drag);
    await pause(50);
    share = (performance.now() - began) / GLIDE_MILLISECONDS;
  }
  if (goesOn()) setSliders({ [name]: target }, drag);
  endDrag();
}

actions.showMe = async () => {
  const [turn, lesson] = [++showing, state.lesson];
  const goesOn = () => turn === showing && lesson === state.lesson;
  actions.reset("");
  actions.view(settings.lessons[lesson].view ?? state.view);
  for (const step of steps()) {
    await pause(PAUSE_MILLISECONDS);
    if (!goesOn()) return;
    if (step.kind === "move") await glide(step.name, step.target, goesOn);
    else if (step.kind === "choose") actions.setControl(`${step.control}=${step.value}`);
    else if (!isMet(step)) await actions[step.leave_out ? "fitWithout" : "fit"](step.leave_out);
    // What a fit changes must be seen before the next step changes more.
    if (step.kind === "move" || step === steps().at(-1)) continue;
    do await pause(100);
    while ((isFitting() || isAnswering()) && goesOn());
    if (step.kind === "fit") await pause(GLIDE_MILLISECONDS);
  }
};

// A hand on the sliders takes over.
for (const type of ["pointerdown", "keydown"]) {
  addEventListener(type, ({ target }) => {
    if (target instanceof Element && target.closest(".sliders")) showing++;
  }, true);
}

// The state says which answers are unfolded, so that a link can too.
document.addEventListener("click", (event) => {
  const place = quiz().findIndex((fold) => event.target instanceof Node && fold.firstChild?.contains(event.target));
  if (place < 0) return;
  event.preventDefault();
  change((now) => ({ ...now, unfolded: now.unfolded.includes(place) ? now.unfolded.filter((other) => other !== place) : [...now.unfolded, place] }));
});

const redrawn = new MutationObserver(() => state.lesson && follow());

watch((now) => now.lesson, () => {
  // Dash draws a lesson's card some time after its answer.
  redrawn.observe(element("lesson"), { childList: true, subtree: true });
  redrawn.observe(element("fit-status"), { childList: true, characterData: true, subtree: true });
});
watch((now) => now.lesson && now, follow, true);
