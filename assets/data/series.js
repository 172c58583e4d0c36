// The series on offer and the one in use, as functions of the state.
import { filtered, isOf, seriesKey, seriesOf, settings, withSeries } from "../core/state.js";
import { claimed, slidersFit, withCurrentFitLast, withSlidersOn } from "../fit/fits.js";

/** What the user has settled about one series of a sheet holds for its others too.
 * @type {(dataset: Dataset, place: Json) => Json} */
function choicesFor({ reading, choices = {} }, place) {
  const sameSheet = (place.sheet ?? null) === (reading.sheet ?? null);
  return { ...filtered(sameSheet ? choices : {}, (_, name) => name !== "ticker"), ...place };
}

/** A sample, or each column or ticker of a file. @type {(state: State, pick: string) => OfferedSeries[]} */
export function offeredBy(state, pick) {
  const dataset = state.datasets[pick];
  if (!dataset) return [{ pick, name: "", label: settings.picks[pick].label, held: true }];
  const { reading, choices, series = [] } = dataset;
  const listed = series.map(({ name, place }) => ({
    pick,
    name,
    label: `${name} · ${reading.name}`,
    choices: choicesFor(dataset, place),
    held: seriesKey(state, pick) === `${pick}/${name}`,
  }));
  return listed.some(({ held }) => held) ? listed : [{ pick, name: "", label: reading.title, choices, held: true }, ...listed];
}

/** The sliders go to that series' fit, if it has one. @type {(state: State, pick: string) => State} */
export function withPick(state, pick) {
  const next = { ...state, pick, zoom: {}, zoomEpoch: state.zoomEpoch + 1 };
  return withSlidersOn(next, slidersFit(next), state);
}

/** By day, or by place if there are no dates. service/series.py packs them. @type {(packed: Json) => Map<number, number>} */
function returnsIn({ returns, days }) {
  const buffer = (/** @type {string} */ text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer;
  const dates = days && new Int32Array(buffer(days));
  return new Map([...new Float64Array(buffer(returns))].map((value, place) => [dates ? dates[place] : place, value]));
}

/** Whether it repeats most of the earlier returns, but for the rounding of newly adjusted prices.
 * @type {(packed: Json, earlier: Json) => boolean} */
export function continues(packed, earlier) {
  const [now, before] = [returnsIn(packed), [...returnsIn(earlier)].filter(([, value]) => value)];
  return before.filter(([day, value]) => Math.abs((now.get(day) ?? NaN) / value - 1) < 0.02).length >= before.length / 2;
}

/** A file that is new, or read in another way. A series of it that is opened for the first time keeps the file's dates.
 * @type {(state: State, pick: string, dataset: Dataset) => State} */
export function withDataset(state, pick, dataset) {
  const { span } = seriesOf(state, seriesKey(state, pick));
  const next = { ...state, datasets: { ...state.datasets, [pick]: dataset } };
  const key = seriesKey(next, pick);
  if (key === seriesKey(state, pick)) return withSeries(next, { selection: null }, key);
  return key in next.series ? next : withSeries(next, { span }, key);
}

/** The fits stay, since they hold no returns: a slip of the hand then costs only an upload.
 * @type {(state: State, pick: string) => State} */
export function withoutDataset(state, pick) {
  const isOwn = (/** @type {unknown} */ _, /** @type {string} */ key) => key.startsWith(`${pick}/`);
  const fits = [...state.unclaimed.fits, ...Object.values(filtered(state.series, isOwn)).flatMap((series) => series.fits)];
  const datasets = filtered(state.datasets, (_, other) => other !== pick);
  const next = { ...state, datasets, series: filtered(state.series, (series, key) => !isOwn(series, key)), unclaimed: { ...state.unclaimed, fits: fits.slice(-200) } };
  return state.pick === pick ? withPick(next, Object.keys(datasets).at(-1) ?? settings.firstPick) : next;
}

/** With the server's account of the series in use. @type {(state: State, selection: SeriesSelection) => State} */
export function withSelection(state, selection) {
  const next = withSeries(state, { selection });
  if (isOf(selection, seriesOf(state).selection)) return next;
  return withCurrentFitLast(claimed({ ...next, zoom: {}, zoomEpoch: state.zoomEpoch + 1 }));
}
