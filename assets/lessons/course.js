// Opening a page of the course, and making room for its charts.
import { actions, element } from "../core/dom.js";
import { keepAnswered } from "../core/questions.js";
import { settings } from "../core/state.js";
import { change, state, watch } from "../core/store.js";
import { inLesson } from "./copy.js";

const staging = new CSSStyleSheet();
document.adoptedStyleSheets.push(staging);

actions.lesson = (key) => {
  change(inLesson, key);
  if (key) return;
  element("lessons").focus();
  scrollTo(0, 0);
};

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

// The data bar scrolls out of the way, and leaves the screen to the lesson and its chart.
const scrollToLesson = () => state.lesson && element("lesson").scrollIntoView();

const measuring = new ResizeObserver(() => {
  if (settling) requestAnimationFrame(scrollToLesson);
  for (const [name, selector] of [["card", "#lesson"], ["dock", ".sliders"]]) {
    document.body.style.setProperty(`--${name}-height`, `${document.querySelector(selector)?.getBoundingClientRect().height}px`);
  }
});

watch((now) => now.lesson, (key) => {
  const lesson = settings.lessons[key];
  document.body.dataset.course = !lesson ? "" : lesson.view ? "lesson" : "guide";
  stage(lesson?.charts ?? []);
});

keepAnswered("lesson", (now) => (now.lesson || element("lesson").firstChild ? { lesson: now.lesson } : null), {
  onReply() {
    for (const part of document.querySelectorAll("#lesson, .sliders, .toolbar")) measuring.observe(part);
    settling = true;
    requestAnimationFrame(scrollToLesson);
  },
});
