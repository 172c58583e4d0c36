// Method, and the fit's options. Those sit in a closed panel, so its button counts the ones in force.
import { onControl, putValue } from "../core/controls.js";
import { actions, element, write } from "../core/dom.js";
import { control, isShort, seriesOf, settings, withControls, withSeries } from "../core/state.js";
import { change, watch } from "../core/store.js";
import { methodOf, withOptions } from "./fits.js";

/** The menu also offers the usual method with the other power, which flips the switch by the charts. */
const OTHER_POWER = "other-power";

/** @type {(state: State, method: string) => State} */
function withMethod(state, method) {
  if (method !== OTHER_POWER) return { ...state, method };
  return withControls({ ...state, method: settings.form.method.initial }, { power: control(state, "power") === "1" ? "2" : "1" });
}

onControl("option-", (field, value) => (field === "method" ? change(withMethod, value) : change(withOptions, { [field]: value })));
actions.clearOptions = () => change(withSeries, { options: {} });

/** Whose options do something in this view. @type {(state: State) => string[]} */
function methodsInUse(state) {
  if (state.view === "many") return [control(state, "many-method")];
  return [settings.fits.posterior.method, ...(settings.tabs[state.view].room === "model" ? [methodOf(state)] : [])];
}

watch((state) => ({ options: seriesOf(state).options, methods: methodsInUse(state) }), ({ options, methods }) => {
  let inForce = 0;
  for (const [field, { initial, methods: readers }] of Object.entries(settings.form)) {
    if (field === "method") continue;
    const isRead = methods.some((method) => readers.includes(method));
    if (isRead && field in options) inForce++;
    if (!element(`option-${field}`)) continue; // a slider's lock
    putValue(`option-${field}`, options[field] ?? initial);
    element(`option-${field}`).closest(".option").hidden = !isRead;
  }
  write("options-count", inForce ? ` (${inForce})` : "");
});

watch((state) => ({ method: methodOf(state), short: isShort(state), power: control(state, "power") }), ({ method, short, power }) => {
  putValue("option-method", method);
  for (const option of element("option-method").options) {
    // The switch by the charts also says what the next fit matches, so the menu must show it.
    if (option.value === OTHER_POWER) option.text = `${settings.methodNames[settings.form.method.initial]}, ${power === "1" ? "squared" : "absolute"}`;
    else option.text = settings.methodNames[option.value] + (power === "1" && settings.fits.methods[option.value].readsPower ? ", absolute" : "");
    option.disabled = short && option.value !== method;
  }
});
