// @ts-check
// The kind of screen: a phone, a laptop, or a projector in presentation mode.
"use strict";

(() => {
  const { state } = svdash;
  const root = document.documentElement;
  const USUAL_TYPE = 15;
  const phone = matchMedia("(max-width: 820px)");
  const KEYS = "The arrow and page keys step through the lessons. Esc ends the presentation.";

  svdash.screen = {
    // For layouts/figures/screen.py. Undefined on the usual screen.
    describe() {
      if (phone.matches) return { narrow: true };
      if (state.presenting) return { scale: Math.round((10 * parseFloat(getComputedStyle(document.body).fontSize)) / USUAL_TYPE) / 10 };
    },

    // While presenting there is no data bar to say what the data are.
    nameData() {
      const { selectedOptions } = svdash.element("data-pick");
      svdash.write("data-name", `${selectedOptions[0]?.text ?? ""}\n${svdash.element("data-line").textContent.replace(", ", "\n")}`);
    },

    present(on) {
      state.presenting = on;
      root.classList.toggle("presenting", on);
      svdash.element("present").ariaPressed = String(on);
    },
  };

  svdash.actions.present = () => {
    svdash.screen.present(!state.presenting);
    svdash.notify(state.presenting && !state.lesson ? KEYS : "", "present", "empty");
    svdash.refresh();
  };

  addEventListener("resize", () => state.selection && svdash.refresh());

  // Captured, since a clicker's page keys must turn the page even while a slider has the focus.
  addEventListener("keydown", (event) => {
    if (!state.presenting || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "Escape" && !document.querySelector("[data-open]")) return void svdash.actions.present("");
    const usesArrows = event.target instanceof Element && event.target.closest("input, select, [role=slider], [role=tab], .scroller");
    const step = { PageDown: 1, PageUp: -1, ...(!usesArrows && { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }) }[event.key];
    if (!step) return;
    event.preventDefault();
    event.stopPropagation();
    svdash.notify("", "present");
    const { course } = svdash.settings;
    const next = course[course.indexOf(state.lesson) + step];
    if (next) svdash.actions.lesson(next);
  }, true);

  // After the pointer has used a slider or a tab, the arrows go back to the lessons.
  addEventListener("click", () => {
    const focused = document.activeElement;
    if (state.presenting && focused instanceof HTMLElement && focused.matches("[role=slider], [role=tab]")) focused.blur();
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
})();
