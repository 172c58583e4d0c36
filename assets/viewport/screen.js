// The kind of screen: a phone, a laptop, or a projector in presentation mode.
import { actions, element, notify } from "../core/dom.js";
import { settings } from "../core/state.js";
import { change, refresh, state, watch } from "../core/store.js";

const root = document.documentElement;
const USUAL_TYPE = 15;
const phone = matchMedia("(max-width: 820px)");
const KEYS = "The arrow and page keys step through the lessons, and B plays a lesson's steps. Esc ends the presentation.";

/** For layouts/figures/screen.py. Null on the usual screen. @returns {Json | null} */
export function screenInUse() {
  if (phone.matches) return { narrow: true };
  return state.presenting ? { scale: Math.round((10 * parseFloat(getComputedStyle(document.body).fontSize)) / USUAL_TYPE) / 10 } : null;
}

watch((now) => now.presenting, (on) => {
  root.classList.toggle("presenting", on);
  element("present").ariaPressed = String(on);
});

actions.present = () => {
  change((now) => ({ ...now, presenting: !now.presenting }));
  notify(state.presenting && !state.lesson ? KEYS : "", "present", "empty");
};

addEventListener("resize", refresh);

// Captured, since a clicker's page keys must turn the page even while a slider has the focus.
addEventListener("keydown", (event) => {
  if (!state?.presenting || event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === "Escape" && !document.querySelector("[data-open]")) return void actions.present("");
  // A clicker's button for a blank screen sends one of these.
  const isTyping = event.target instanceof Element && event.target.closest("input, select");
  if (["b", "B", "."].includes(event.key) && !isTyping && settings.lessons[state.lesson]?.view) return void actions.showMe("");
  const usesArrows = event.target instanceof Element && event.target.closest("input, select, [role=slider], [role=tab], .scroller");
  const step = { PageDown: 1, PageUp: -1, ...(!usesArrows && { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }) }[event.key];
  if (!step) return;
  event.preventDefault();
  event.stopPropagation();
  notify("", "present");
  const { course } = settings;
  const next = course[course.indexOf(state.lesson) + step];
  if (next) actions.lesson(next);
}, true);

// After the pointer has used a slider or a tab, the arrows go back to the lessons.
addEventListener("click", () => {
  const focused = document.activeElement;
  if (state?.presenting && focused instanceof HTMLElement && focused.matches("[role=slider], [role=tab]")) focused.blur();
});

/** Marks what scrolls sideways and has more to its right, for phone.css to say so. */
function markClipped() {
  for (const box of document.querySelectorAll(".scroller, [role=tablist]")) {
    box.toggleAttribute("data-more", box.scrollWidth - box.clientWidth - box.scrollLeft > 2);
    box.toggleAttribute("data-clipped", box.scrollWidth - box.clientWidth > 2);
  }
}
let marking = 0;
function markSoon() {
  clearTimeout(marking);
  marking = setTimeout(markClipped, 120);
}
for (const type of ["resize", "scroll", "toggle"]) addEventListener(type, markSoon, true);
new MutationObserver(markSoon).observe(root, { childList: true, subtree: true, attributeFilter: ["hidden"] });
