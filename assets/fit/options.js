// Method, and the fit's options. Those sit in a closed panel, so its button counts the ones in force.
import { onControl, putValue } from "../core/controls.js";
import { actions, element, write } from "../core/dom.js";
import { control, isShort, seriesOf, settings, withSeries } from "../core/state.js";
import { change, watch } from "../core/store.js";
import { methodOf, withOptions } from "./fits.js";

onControl("option-", (field, value) => (field === "method" ? change((state) => ({ ...state, method: value })) : change(withOptions, { [field]: value })));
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
    const row = element(`option-${field}`).closest(".option");
    putValue(`option-${field}`, options[field] ?? initial);
    row.hidden = !methods.some((method) => readers.includes(method));
    if (!row.hidden && field in options) inForce++;
  }
  write("options-count", inForce ? ` (${inForce})` : "");
});

watch((state) => ({ method: methodOf(state), short: isShort(state), power: control(state, "power") }), ({ method, short, power }) => {
  putValue("option-method", method);
  for (const option of element("option-method").options) {
    // The switch by the charts also says what the next fit matches, so the menu must show it.
    option.text = settings.methodNames[option.value] + (power === "1" && settings.fits.methods[option.value].readsPower ? ", absolute" : "");
    option.disabled = short && option.value !== method;
  }
});
