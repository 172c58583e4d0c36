// One way to read and set every control: boxes, selects, and rows of toggles.
import { actions, element } from "./dom.js";
import { state } from "./store.js";

/** @type {{prefix: string, react: (name: string, value: any) => void}[]} */
const receivers = [];

/** Hears of the user's changes to the controls whose ids start so, by the rest of the id.
 * @type {(prefix: string, react: (name: string, value: any) => void) => void} */
export const onControl = (prefix, react) => void receivers.push({ prefix, react });

/** Some may stand in an annex, elsewhere on the page. @type {(group: Element) => HTMLElement[] | null} */
const togglesOf = (group) => (group.matches(".switches") ? [...document.querySelectorAll(`#${group.id}, [data-part-of=${group.id}]`)].flatMap((part) => [...part.querySelectorAll("button")]) : null);

/** @type {(id: string) => any} */
export function getValue(id) {
  const pressed = togglesOf(element(id))?.filter((toggle) => toggle.ariaPressed === "true");
  if (!pressed) return element(id).value;
  const values = pressed.map((toggle) => toggle.dataset.value);
  return element(id).matches(".single") ? values[0] : values;
}

/** @type {(id: string, value: any) => void} */
export function putValue(id, value) {
  const toggles = togglesOf(element(id));
  if (toggles) toggles.forEach((toggle) => (toggle.ariaPressed = String([value].flat().includes(toggle.dataset.value))));
  else if (element(id).value !== value) element(id).value = value;
}

/** @param {string} id */
function tell(id) {
  for (const { prefix, react } of state ? receivers : []) if (id.startsWith(prefix)) react(id.slice(prefix.length), getValue(id));
}

actions.toggle = (value, toggle) => {
  const group = toggle?.parentElement;
  if (!toggle || !group) return;
  if (group.matches(".single")) putValue(group.id, value);
  else toggle.ariaPressed = String(toggle.ariaPressed !== "true");
  tell(group.dataset.partOf ?? group.id);
};

// The browser's own event, which comes only from the user, and before the click that ends the typing.
document.addEventListener("change", ({ target }) => target instanceof HTMLElement && target.matches("select, input[type=text]") && tell(target.id));
