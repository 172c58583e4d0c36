// The sliders' locks. One holds the value that its slider was last given by hand.
import { actions, element, write, writeSymbols } from "../core/dom.js";
import { settings } from "../core/state.js";
import { change, watch } from "../core/store.js";
import { brief } from "../sliders/values.js";
import { lockOf, withLock } from "./leader.js";

actions.lock = (name) => change((now) => withLock(now, name, !lockOf(now, name)));

watch((now) => settings.main.map((name) => lockOf(now, name)), (texts) => {
  const held = settings.main.flatMap((name, place) => {
    const { symbol, digits } = settings.sliders[name];
    const value = Number.isFinite(Number(texts[place])) ? brief(Number(texts[place]), digits) : texts[place];
    element(`lock-${name}`).ariaPressed = String(Boolean(value));
    write(`held-${name}`, value ? `Locked at ${value}.` : "");
    return value ? [`${symbol} at ${value}`] : [];
  });
  writeSymbols("locks-in-force", held.length ? `The sliders' locks hold ${held.join(", ")}.` : "For the others, use the lock beside each slider.");
}, true);
