// What any release stored in the browser, as today's state. docs/formats.md describes the formats.
import { formFor, withOptions } from "../fit/fits.js";
import { filtered, initialState, seriesKey, settings, withSeries } from "./state.js";

export const FORMAT = 4;

/** By format: how to bring a record to the next one. @type {Record<number, (saved: Json) => Json>} */
const MIGRATIONS = {
  1: ({ comparison, ...saved }) => ({ ...saved, results: comparison ? { compare: comparison } : {}, kept: {} }),
  // The upload was stored without its highs and lows or its file's other series, so upload.js reads the file once more.
  2: ({ datasets: { upload, ...others }, ...saved }) => ({ ...saved, datasets: { ...others, ...(upload && { upload: { ...upload, incomplete: true } }) } }),
  3: (saved) => ({ state: stateOfFormat3(saved), running: saved.working ?? [] }),
};

/** Its fits and results belonged to no series. Each is claimed by the first that has its returns.
 * @type {(saved: Json) => State} */
function stateOfFormat3({ datasets, fits, results, kept, ...saved }) {
  // While a lesson was open, what was the user's own lay under `kept`.
  const own = { ...saved, ...filtered(kept.lesson ?? {}, (value) => value !== undefined) };
  const { chosen = {}, batches = {}, sort } = kept.many ?? {};
  let state = { ...initialState(), pick: "paper", datasets };
  for (const [pick, { span }] of Object.entries(datasets)) if (span) state = withSeries(state, { span }, seriesKey(state, pick));
  const controls = filtered(own.controls ?? {}, (value, id) => id in settings.controls && !id.endsWith("-source"));
  state = {
    ...state,
    pick: own.pick in datasets || own.pick in settings.picks ? own.pick : state.pick,
    method: own.options?.method ?? state.method,
    params: own.params ?? state.params,
    pinned: own.ghost ?? null,
    view: own.view ?? state.view,
    controls,
    unclaimed: { fits: [...fits, ...(kept.lesson?.fits ?? [])], results: filtered(results, (held) => held?.fingerprint) },
    many: { chosen, sort, batches: Object.fromEntries(Object.entries(filtered(batches, Boolean)).map(([mode, batch]) => [mode, withOwnForms(batch)])) },
  };
  const unstamped = filtered(results, (held) => held && !held.fingerprint);
  return withOptions(withSeries(state, { results: unstamped, closesOnly: Boolean(own.closesOnly), ...(own.span && { span: own.span }) }), own.options ?? {});
}

/** One form served all of a batch's series. @type {(batch: any) => any} */
function withOwnForms({ plan: { form, closes_only, series, ...plan }, ...batch }) {
  const own = { closes_only, form: formFor(form, form.method, form.power) };
  return { ...batch, plan: { ...plan, series: series.map((/** @type {Json} */ one) => ({ ...one, ...own })) } };
}

/** No fit is still under way after a reload, and the server may since have stopped offering a series.
 * @type {(state: State, datasets?: State["datasets"]) => State} */
function resumed(state, datasets = state.datasets) {
  const pick = state.pick in datasets || state.pick in settings.picks ? state.pick : settings.firstPick;
  return Object.keys(state.series).reduce((next, key) => withSeries(next, { pending: null }, key), { ...initialState(), ...state, datasets, pick });
}

/** `datasets` are the state's and those of what a lesson put aside, which format 4 stores apart.
 * @type {(record: Json | null, datasets: State["datasets"][]) => {state: State, running: string[]} | null} */
export function migrated(record, datasets) {
  const [own, outside] = record?.format === FORMAT ? datasets : [];
  while (record && record.format in MIGRATIONS) record = { ...MIGRATIONS[record.format](record), format: record.format + 1 };
  if (record?.format !== FORMAT) return null;
  const { state, running } = record;
  if (state.lesson && !(state.lesson in settings.lessons)) return { state: resumed(state.outside, outside), running: [] };
  return { state: { ...resumed(state, own), outside: state.outside && resumed(state.outside, outside) }, running };
}
