// The theme, the sliders' dock on a phone, and the options panel that floats over the charts.
import { actions } from "../core/dom.js";

const root = document.documentElement;
try {
  if (localStorage.svdashTheme) root.dataset.theme = localStorage.svdashTheme;
} catch {
  // Storage is blocked, so the theme follows the system.
}

actions.theme = () => {
  const dark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.theme = dark ? "light" : "dark";
  try {
    localStorage.svdashTheme = root.dataset.theme;
  } catch {
    // The choice then lasts until a reload.
  }
};

actions.dock = (_, button) => {
  const open = button?.ariaExpanded !== "true";
  Object.assign(button ?? {}, { ariaExpanded: String(open), textContent: open ? "Fold" : "Unfold" });
};

document.addEventListener("keydown", ({ key, target, defaultPrevented }) => {
  const panel = target instanceof Element && target.closest(".popover[open]");
  if (key !== "Escape" || !panel || defaultPrevented) return;
  panel.removeAttribute("open");
  panel.querySelector("summary")?.focus();
});

document.addEventListener("pointerdown", ({ target }) => {
  if (target instanceof Element && !target.closest(".toolbar")) document.querySelector(".popover[open]")?.removeAttribute("open");
});
