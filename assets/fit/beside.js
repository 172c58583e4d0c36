// The fits that stand beside the one in force, in the table and on the charts. A lesson's, and the one with one
// factor, are made when they are wanted.
import { actions } from "../core/dom.js";
import { control, filtered, seriesOf, settings, withControls, withSeries } from "../core/state.js";
import { change, state } from "../core/store.js";
import { inputs } from "../core/tabs.js";
import { essenceOf, fitInForce, fitsToShow, formOfFit, kindOf, shownFit, withPickedFit } from "./fits.js";
import { fitWhenWanted, startFit, startFurtherFit } from "./job.js";

const ONE_FACTOR = "one_factor";

/** That of the fit in force, on the same lags, with z∞ held at 0. @type {(now: State) => Record<string, string> | null} */
function oneFactorForm(now) {
  const fit = fitInForce(now);
  if (!fit || "z_inf" in fit.options.fixed) return null;
  const { acf_first_lag: first } = fit.details;
  const form = filtered(formOfFit(fit), (_, field) => !settings.fitFields[field].member); // they free the slow factor
  return { ...form, fixed_z_inf: "0", ...(first && fit.options.power !== 1 && { acf_first: String(first) }) };
}

/** @type {(now: State, form: Record<string, string> | null) => SavedFit | undefined} */
const madeBy = (now, form) => Object.values(fitsToShow(now)).find((fit) => form && essenceOf(formOfFit(fit)) === essenceOf(form));

/** @type {(now: State) => boolean} */
const showsOneFactor = (now) => control(now, "overlays").includes(ONE_FACTOR);
/** @type {(now: State) => Record<string, string>[]} */
const lessonForms = (now) => settings.lessons[now.lesson]?.fits ?? [];

/** @type {(now: State) => boolean} */
export const lacksOneFactor = (now) => Boolean(oneFactorForm(now) && !madeBy(now, oneFactorForm(now)));

/** The kinds that a link brings along. @type {(now: State) => string[]} */
export const linkedKinds = (now) =>
  [...lessonForms(now), showsOneFactor(now) ? oneFactorForm(now) : null].flatMap((form) => madeBy(now, form) ?? []).map(kindOf);

/** @type {(now: State) => string[]} */
export const besideKinds = (now) => [...seriesOf(now).beside, ...linkedKinds(now)];

/** @type {(fit: SavedFit) => Json} */
const estimateOf = ({ params, options, details, grade }) => ({ params, options, details, grade });

inputs.estimate = (now) => {
  const fit = fitInForce(now);
  return fit && estimateOf(fit);
};
inputs.beside = (now) => {
  const kinds = fitInForce(now) ? besideKinds(now) : [];
  return Object.fromEntries(Object.entries(fitsToShow(now)).slice(1).filter(([kind]) => kinds.includes(kind)).map(([kind, fit]) => [kind, estimateOf(fit)]));
};

actions.setBeside = (kind) => {
  const isOn = besideKinds(state).includes(kind);
  const oneFactor = madeBy(state, oneFactorForm(state));
  const others = seriesOf(state).beside.filter((other) => other !== kind);
  if (kind !== ONE_FACTOR && !(oneFactor && kind === kindOf(oneFactor))) return change(withSeries, { beside: isOn ? others : [...others, kind] });
  const overlays = control(state, "overlays").filter((/** @type {string} */ name) => name !== ONE_FACTOR);
  change((now) => withControls(withSeries(now, { beside: others }), { overlays: isOn ? overlays : [...overlays, ONE_FACTOR] }));
};

// The fit that was in force stays in the table, so that the way back is one click too.
actions.useFit = (kind) => {
  const fits = fitsToShow(state);
  if (!fits[kind]) return;
  change((now) => withSeries(withPickedFit(now, fits[kind]), { beside: [...new Set([...seriesOf(now).beside, Object.keys(fits)[0]])] }));
};

fitWhenWanted(
  (now) => !fitInForce(now) && (lessonForms(now)[0] ?? showsOneFactor(now)),
  () => startFit({ form: lessonForms(state)[0], keepsSliders: true, keepsCurves: true }),
);
fitWhenWanted((now) => {
  const forms = fitInForce(now) && shownFit(now) !== seriesOf(now).pending ? [...lessonForms(now), showsOneFactor(now) && oneFactorForm(now)] : [];
  return forms.find((form) => form && !madeBy(now, form));
}, startFurtherFit);
