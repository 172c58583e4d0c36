// The page's state: one plain value, which typings/svdash.d.ts explains. Nothing here touches the page or changes
// its arguments, so a copy of the state is just a reference to it.

/** From layouts/page.py. main.mjs fills it before anything reads it. */
export const settings = /** @type {Settings} */ ({});

/** Deep equality, which is quick where both share most of their parts. @type {(a: any, b: any) => boolean} */
export function same(a, b) {
  if (a === b) return true;
  if (!a || !b || typeof a !== "object" || typeof b !== "object") return false;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => key in b && same(a[key], b[key]));
}

/** @type {<T>(record: Record<string, T>, keep: (value: T, key: string) => unknown) => Record<string, T>} */
export const filtered = (record, keep) => Object.fromEntries(Object.entries(record).filter(([key, value]) => keep(value, key)));

/** @returns {State} */
export const initialState = () => ({
  pick: settings.firstPick,
  datasets: {},
  series: {},
  unclaimed: { fits: [], results: {} },
  method: settings.form.method.initial,
  params: settings.defaults,
  earlier: null,
  leader: null,
  pinned: null,
  view: "curves",
  controls: {},
  zoom: {},
  zoomEpoch: 0,
  many: { chosen: {}, batches: {} },
  presenting: false,
  lesson: "",
  passed: [],
  unfolded: [],
  outside: null,
});

/** A file's columns and tickers are series of their own. @type {(state: State, pick?: string) => string} */
export function seriesKey(state, pick = state.pick) {
  const { series, reading } = state.datasets[pick] ?? {};
  const held = series?.find(({ place }) => Object.entries(place).every(([option, value]) => reading[option] === value));
  return `${pick}/${held?.name ?? ""}`;
}

/** @type {(pick: string) => string[]} */
export const usualSpan = (pick) => settings.picks[pick]?.span ?? ["", ""];

/** @type {(state: State, key?: string) => Series} */
export const seriesOf = (state, key = seriesKey(state)) =>
  state.series[key] ?? {
    span: usualSpan(key.split("/")[0]),
    closesOnly: false,
    options: {},
    controls: {},
    selection: null,
    fits: [],
    pending: null,
    beside: [],
    results: {},
    window: null,
  };

/** @type {(state: State, changes: Partial<Series>, key?: string) => State} */
export const withSeries = (state, changes, key = seriesKey(state)) => ({
  ...state,
  series: { ...state.series, [key]: { ...seriesOf(state, key), ...changes } },
});

/** @type {(state: State) => SeriesSelection | null} */
export const selectionOf = (state) => seriesOf(state).selection;

/** Whether the server has accepted the dates and the switch as they now stand. @type {(state: State) => boolean} */
export function isSelected(state) {
  const { selection, span, closesOnly } = seriesOf(state);
  return same([selection?.span, selection?.source.closes_only], [span, closesOnly]);
}

/** Whether something was made from these returns. @type {(stamp: Partial<Stamp>, selection: Stamp | null) => boolean} */
export const isOf = (stamp, selection) => stamp.fingerprint === selection?.fingerprint && stamp.periods_per_year === selection?.periods_per_year;

/** What the server needs to build the series. @type {(state: State, pick?: string) => Json} */
export const sourceOf = (state, pick = state.pick) => ({
  ...(pick in state.datasets ? { packed: state.datasets[pick].packed } : { sample: settings.picks[pick].sample }),
  closes_only: seriesOf(state, seriesKey(state, pick)).closesOnly,
});

/** Too short for the usual method, so that only the Bayesian fit is left. @type {(state: State) => boolean} */
export const isShort = (state) => (selectionOf(state)?.count ?? Infinity) < settings.fits.methods[settings.form.method.initial].leastReturns;

/** A short series has a choice of its own between the powers, so that a long one gets its own back.
 * @type {(state: State, id: string) => any} */
export function control(state, id) {
  const { initial, ofSeries } = settings.controls[id];
  if (id === "power" && isShort(state)) return state.controls.shortPower ?? "1";
  return (ofSeries ? seriesOf(state) : state).controls[id] ?? initial;
}

/** @type {(state: State, values: Json) => State} */
export const withControls = (state, values) =>
  Object.entries(values).reduce((next, [id, value]) => {
    if (settings.controls[id].ofSeries) return withSeries(next, { controls: { ...seriesOf(next).controls, [id]: value } });
    return { ...next, controls: { ...next.controls, [id === "power" && isShort(next) ? "shortPower" : id]: value } };
  }, state);

/** Always in the Model room. @type {(state: State, view?: string) => boolean} */
export const usesSliders = (state, view = state.view) =>
  settings.tabs[view].room === "model" || (view === "volatility" && control(state, "volatility-source").length > 0);

/** A job's result, stamped with what it was made from. Null deletes it.
 * @type {(state: State, name: string, result: JobResult | null | undefined, key?: string) => State} */
export function withResult(state, name, result, key = seriesKey(state)) {
  const others = filtered(seriesOf(state, key).results, (_, other) => other !== name);
  return withSeries(state, { results: result ? { ...others, [name]: result } : others }, key);
}

/** @type {(selection: SeriesSelection) => Stamp & {measures: string}} */
export const stampOf = ({ fingerprint, periods_per_year, measures }) => ({ fingerprint, periods_per_year, measures });

/** An earlier release's result may lack its stamp. @type {(held: JobResult, selection: SeriesSelection | null) => boolean} */
export const isStale = (held, selection) =>
  held.fingerprint !== undefined && (!isOf(held, selection) || (held.measures ?? selection?.measures) !== selection?.measures);
