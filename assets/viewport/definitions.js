// A term's definition opens beside it, by tap, click or keyboard. See `term` in layouts/parts.py.
import { actions, element, write } from "../core/dom.js";

const GAP = 8;
/** @type {HTMLElement | null} */
let open = null;

function close() {
  if (open) element("definition").removeAttribute("data-open");
  open?.setAttribute("aria-expanded", "false");
  open = null;
}

/** @param {HTMLElement} term */
function place(term) {
  const note = element("definition");
  const { left, top, bottom } = term.getBoundingClientRect();
  const fitsBelow = bottom + GAP + note.offsetHeight < innerHeight;
  note.style.left = `${Math.max(GAP, Math.min(left, document.documentElement.clientWidth - note.offsetWidth - GAP))}px`;
  note.style.top = `${fitsBelow ? bottom + GAP : top - GAP - note.offsetHeight}px`;
}

actions.define = (_, term) => {
  const again = term === open;
  close();
  if (again || !term) return;
  open = term;
  term.setAttribute("aria-expanded", "true");
  element("definition").toggleAttribute("data-open", true);
  write("definition", term.title);
  place(term);
};

addEventListener("scroll", () => open && place(open), true);
for (const type of ["pointerdown", "focusin"]) {
  addEventListener(type, ({ target }) => open && target instanceof Element && !open.contains(target) && target.id !== "definition" && close(), true);
}
document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape" || !open) return;
  event.preventDefault(); // a panel that holds the term stays open
  close();
}, true);
