// The Fit button: the chosen method's fit, and after it the Bayesian fit for the forecasts.
import { actions, element, write } from "../core/dom.js";
import { startJob } from "../core/jobs.js";
import { isShort, selectionOf, seriesOf, settings, stampOf, withControls, withResult } from "../core/state.js";
import { change, state, watch } from "../core/store.js";
import { formOf, methodOf, withCurrentFitLast, withFit, withOptions, withoutPending } from "./fits.js";

/** @type {(now: State) => string} */
function tooShort(now) {
  const [count, { leastReturns }] = [selectionOf(now)?.count ?? Infinity, settings.fits.methods[settings.fits.posterior.method]];
  return count < leastReturns ? `Fit needs ${leastReturns} returns, and these data have ${count}. Use a longer file or wider dates.` : "";
}

/** The server knows no series by its name. @type {(fit: Json, selection: SeriesSelection) => SavedFit} */
export const named = (fit, { name }) => /** @type {SavedFit} */ ({ ...fit, data: { ...fit.data, name } });

/** A link gives its own `form`, and says what must stay as it has it.
 * @type {(link?: {form?: Json, keepsSliders?: boolean, keepsCurves?: boolean}) => Promise<void>} */
export function startFit({ form, ...keeps } = {}) {
  element("fit-options").open = false;
  let method = "";
  return startJob("fit", {
    readsSeries: true,
    objection: tooShort,
    order(now) {
      const own = form && !isShort(now) ? form : formOf(now);
      method = own.method;
      return { form: own };
    },
    received: (now, fit, { key, selection }, pending) => withCurrentFitLast(withFit(now, named(fit, selection), { key, pending, offered: selection.measures, ...keeps }), key),
    abandoned: (now, { key }) => withoutPending(now, key),
    verdict: (fit) => (settings.fits.trustedGrades.includes(fit.grade) ? ["Done."] : ["Done, but do not rely on this fit.", "problem"]),
    afterwards: () => method === settings.fits.posterior.method || startForecastFit(),
  });
}

export function startForecastFit() {
  return startJob("forecast", {
    readsSeries: true,
    objection: tooShort,
    order: (now) => ({ form: formOf(now, settings.fits.posterior.method) }),
    received: (now, fit, { key, selection }, pending) => (pending ? now : withResult(now, "forecast", { result: named(fit, selection), ...stampOf(selection) }, key)),
  });
}

actions.fit = () => startFit();

actions.fitForecast = () => {
  element("fit-options").open = false;
  startForecastFit();
};

actions.fitBy = (assignment) => {
  const { method = state.method, ...controls } = Object.fromEntries(new URLSearchParams(assignment));
  // The published leverage is for squared returns only.
  change((now) => withControls({ ...(controls.power ? withOptions(now, { formula: "exact" }) : now), method }, controls));
  startFit();
};

actions.fitWithout = (dates) => {
  const { method, leave_out: option } = settings.form;
  change((now) => ({ ...withOptions(now, { leave_out: dates }), method: option.methods.includes(methodOf(now)) ? now.method : method.initial }));
  startFit();
};

actions.leaveOutPrints = () => {
  const ranges = [seriesOf(state).options.leave_out, ...(selectionOf(state)?.false_prints ?? []).map((ends) => ends.join(" to "))];
  actions.fitWithout(ranges.filter((range, place) => range && !(place && ranges[0]?.includes(range))).join(", "));
  scrollTo({ top: 0, behavior: "smooth" });
};

watch((now) => tooShort(now) || (isShort(now) ? "Too short for GMM, so the fit is Bayesian." : ""), (text) => write("too-short", text));
