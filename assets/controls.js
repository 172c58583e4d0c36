// @ts-check
// One way to read and set every control: Dash's sliders and boxes, native selects, and rows of toggles.
"use strict";

(() => {
  /** @type {(element: Element | null) => HTMLElement[] | null} */
  const togglesOf = (element) => (element?.matches(".switches") ? [...element.querySelectorAll("button")] : null);
  /** @param {HTMLElement} element */
  const tell = (element) => svdash.on[element.dataset.on ?? ""]?.(element.id, svdash.getValue(element.id));

  svdash.getValue = (id) => {
    const element = svdash.element(id);
    if (element?.matches("select")) return element.value;
    const pressed = togglesOf(element)?.filter((toggle) => toggle.ariaPressed === "true");
    if (!pressed) return svdash.propsOf(id).value;
    const values = pressed.map((toggle) => toggle.dataset.value);
    return element.matches(".single") ? values[0] : values;
  };

  svdash.putValue = (id, value) => {
    const element = svdash.element(id);
    const toggles = togglesOf(element);
    if (element?.matches("select")) element.value = value;
    else if (toggles) toggles.forEach((toggle) => (toggle.ariaPressed = String([value].flat().includes(toggle.dataset.value))));
    else if (svdash.getValue(id) !== value) svdash.put(id, { value });
  };

  // A box commits on blur, which Dash may not have passed on when the click that caused it arrives.
  svdash.typingDone = () => new Promise((resolve) => setTimeout(resolve, performance.now() - lastTyped < 2000 ? 50 : 0));
  let lastTyped = -Infinity;
  for (const type of ["input", "focusout"]) {
    document.addEventListener(type, ({ target }) => target instanceof HTMLInputElement && target.type !== "file" && (lastTyped = performance.now()));
  }

  // `options` are pairs of a value and its label.
  svdash.offer = (id, options, value) => {
    svdash.element(id).replaceChildren(...options.map(([key, label]) => new Option(label, key)));
    svdash.putValue(id, value);
  };

  svdash.actions.toggle = (value, toggle) => {
    const group = toggle.parentElement;
    if (group.matches(".single")) svdash.putValue(group.id, value);
    else toggle.ariaPressed = String(toggle.ariaPressed !== "true");
    tell(group);
  };

  document.addEventListener("change", ({ target }) => target instanceof HTMLSelectElement && tell(target));

  // Dash loads these controls late, and leaves them without names.
  svdash.nameControls = () => {
    const uploads = [...document.querySelectorAll(".upload input")];
    for (const input of uploads) input.setAttribute("aria-label", input.parentElement?.textContent ?? "");
    if (!svdash.parameters.describeAll() || uploads.length < 2) setTimeout(svdash.nameControls, 100);
  };
})();
