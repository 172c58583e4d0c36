// The page's furniture: the theme, the sliders' dock on a phone, and the options panel that floats over the charts.
"use strict";

(() => {
  const root = document.documentElement;
  try {
    if (localStorage.svdashTheme) root.dataset.theme = localStorage.svdashTheme;
  } catch {} // storage is blocked: follow the system

  svdash.actions.theme = () => {
    const dark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    root.dataset.theme = dark ? "light" : "dark";
    try {
      localStorage.svdashTheme = root.dataset.theme;
    } catch {} // the choice then lasts until a reload
  };

  svdash.actions.dock = (_, button) => {
    const open = button.getAttribute("aria-expanded") !== "true";
    button.setAttribute("aria-expanded", open);
    button.textContent = open ? "Fold" : "Unfold";
  };

  document.addEventListener("keydown", (event) => {
    const panel = event.target.closest?.(".popover[open]");
    if (event.key !== "Escape" || !panel || event.defaultPrevented) return;
    panel.open = false;
    panel.querySelector("summary").focus();
  });

  document.addEventListener("pointerdown", (event) => {
    if (event.target.closest(".toolbar")) return;
    document.querySelector(".popover[open]")?.removeAttribute("open");
  });
})();
