// The Fit button: the chosen method's fit, and after it the Bayesian fit for the forecasts.
import { actions, element, write } from "../core/dom.js";
import { isRunning, startJob } from "../core/jobs.js";
import { isSelected, isShort, same, selectionOf, seriesOf, settings, stampOf, withControls, withResult } from "../core/state.js";
import { change, state, watch } from "../core/store.js";
import { formFor, formOf, methodOf, optionsIn, withCurrentFitLast, withFit, withFurtherFit, withOptions, withoutPending } from "./fits.js";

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
  element("fit-options")?.removeAttribute("open");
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
    afterwards: () => method === settings.fits.posterior.method || (element("forecast-job") && startForecastFit()),
  });
}

/** For a fit that is to stand beside the one in force. @param {Json} form */
export const startFurtherFit = (form) =>
  startJob("fit", {
    readsSeries: true,
    order: () => ({ form: formFor(optionsIn(form), form.method, form.power ?? "2") }),
    received: (now, fit, { key, selection }, pending) => (pending ? now : withFurtherFit(now, named(fit, selection), key)),
  });

/** Starts a fit whenever `wanted` gives something new for the series in use, and no fit runs. One that fails or is
 * cancelled is not tried again. @type {(wanted: (now: State) => any, start: (what: any) => void) => void} */
export function fitWhenWanted(wanted, start) {
  /** @type {unknown} */
  let tried = null;
  /** @type {(now: State) => unknown[] | null} */
  const subject = (now) => (isSelected(now) && wanted(now) ? [wanted(now), selectionOf(now)?.fingerprint, now.lesson] : null);
  watch((now) => [subject(now), isRunning("fit")], ([isWanted]) => {
    if (!isWanted) tried = null;
    // After the present gesture, which may be a link that starts a fit of its own.
    else setTimeout(() => {
      if (!subject(state) || same(tried, subject(state)) || isRunning("fit")) return;
      tried = subject(state);
      start(wanted(state));
    });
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
  const { method = state.method, power, ...options } = Object.fromEntries(new URLSearchParams(assignment));
  // The published leverage is for squared returns only.
  change((now) => withControls({ ...withOptions(now, { ...options, ...(power && { formula: "exact" }) }), method }, power ? { power } : {}));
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
