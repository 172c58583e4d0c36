// A state as a link, and a link as a state. It holds the sliders, the view, the lesson, and a built-in sample with its
// fit. It never holds a user's data. docs/formats.md lists its keys.
import { control, filtered, isShort, same, selectionOf, seriesOf, settings, usualSpan, withControls, withSeries } from "../core/state.js";
import { linkedKinds } from "../fit/beside.js";
import { fitInForce, fitsToShow, formBehind, isMeasured, isOnFit, methodOf, optionsIn, slidersFit, withOptions, withSlidersOn } from "../fit/fits.js";
import { leaderOf, locksIn, locksOf, withLeader } from "../follow/leader.js";
import { inLesson } from "../lessons/copy.js";
import { objection } from "../sliders/values.js";

const VERSION = "1";
const SPAN = ["from", "to"];
const PROGRESS = /** @type {const} */ (["passed", "unfolded"]);
const SOURCE = "volatility-source";
/** The keys of a menu that each of these tabs had, by the tab. */
const SOURCES = { volatility: SOURCE, simulator: "simulate-source", map: "map-source" };

/** Enough to know a series again, and nothing of its values. @type {(series: Series) => string | undefined} */
export const ownMark = ({ selection }) => selection?.fingerprint.slice(0, 6);

/** The fit in force as a form's texts, without the fields at their defaults. @type {(state: State) => Record<string, string>} */
export function fitForm(state) {
  const options = fitInForce(state)?.options;
  // The form's other fields are for the Bayesian fit of the forecasts, or for a fit to come.
  const typed = filtered(seriesOf(state).options, (_, field) => !settings.form[field].methods.includes(options?.method));
  const form = Object.fromEntries(Object.entries(typed).map(([field, value]) => [field, String(value)]));
  return options ? { method: options.method, ...form, ...formBehind(options) } : form;
}

/** What is on the screen and not in its link, as keys for layouts/share.py. @type {(state: State) => string[]} */
export function lacking(state) {
  const { beside, results, selection } = seriesOf(state);
  const fit = fitInForce(state);
  const inView = (/** @type {string} */ key) => key in settings.tabs && (settings.tabs[key].within || key) === state.view;
  return Object.keys(filtered({
    ranges: fit && settings.fits.methods[fit.options.method].usesFilter && isMeasured(fit) !== Boolean(selection?.measures),
    fits: Object.keys(fitsToShow(state)).some((kind, place) => (place ? beside.includes(kind) && !linkedKinds(state).includes(kind) : !fit)),
    results: Object.keys(results).some(inView) || (state.view === "many" && control(state, "many-mode") in state.many.batches),
  }, Boolean));
}

/** @type {(field: string) => string} */
const keyOf = (field) => (field === "method" ? "fit" : `fit_${field}`);

/** @type {(state: State) => string} */
export function queryOf(state) {
  const { defaults, controls, picks, form } = settings;
  const [series, isSample] = [seriesOf(state), state.pick in picks];
  const parts = new URLSearchParams({ v: VERSION });
  /** @type {(params: ParameterValues, prefix: string) => void} */
  const addParams = (params, prefix) => {
    for (const [name, value] of Object.entries(params)) if (value !== defaults[name]) parts.set(prefix + name, String(value));
  };
  if (isSample) {
    parts.set("sample", state.pick);
    SPAN.forEach((key, end) => series.span[end] !== usualSpan(state.pick)[end] && parts.set(key, series.span[end]));
  }
  if (series.closesOnly) parts.set("ranges", "off");
  if (state.view !== "curves") parts.set("view", state.view);
  if (state.lesson) parts.set("lesson", state.lesson);
  for (const key of PROGRESS) if (state[key].length) parts.set(key, state[key].join());
  // Where the link names no slider, its fit sets them. So beside a fit, even the paper's values must be named.
  if (leaderOf(state) || !(isSample && isOnFit(state))) addParams(state.params, "");
  if (slidersFit(state) && same(state.params, defaults)) parts.set("nu", String(defaults.nu));
  for (const [id, { initial }] of Object.entries(controls)) {
    const usual = id === "power" && isShort(state) ? "1" : initial;
    if (!same(control(state, id), usual)) parts.set(id, control(state, id));
  }
  if (state.view === "volatility" && !parts.has(SOURCE)) parts.set(SOURCE, "fit");
  if (state.pinned) parts.set("pin", "1");
  addParams(state.pinned ?? {}, "pin_");
  if (isSample) for (const [field, text] of Object.entries(fitForm(state))) parts.set(keyOf(field), text);
  else parts.set("own", ownMark(series) ?? "");
  if (leaderOf(state)) parts.set("leader", leaderOf(state));
  // A fit's keys set the locks, so only a later change to them needs a key.
  const locks = locksOf(state);
  if (isSample && !same(locks, locksIn(fitForm(state)))) parts.set("locks", Object.entries(locks).map(([field, text]) => `${field.replace("fixed_", "")}:${text}`).join());
  if (!isShort(state) && methodOf(state) !== (parts.get("fit") ?? form.method.initial)) parts.set("method", state.method);
  if (state.presenting) parts.set("present", "1");
  return `?${parts}`.replaceAll("%2C", ",");
}

/** Whatever can be used is, and `rejected` names the rest. @type {(query: string) => Link} */
export function linkOf(query) {
  const { defaults, controls, picks, tabs, lessons, fitFields, methodNames } = settings;
  const parts = new URLSearchParams(query);
  /** @type {string[]} */
  const rejected = [];
  /** @type {(key: string, valid: (text: string) => unknown, convert?: (text: string) => any) => any} */
  const take = (key, valid, convert = (text) => text) => {
    const text = parts.get(key);
    parts.delete(key);
    if (text !== null && valid(text)) return convert(text);
    if (text !== null) rejected.push(key);
  };
  /** @type {(words: string[]) => (text: string) => boolean} */
  const among = (words) => (text) => words.includes(text);
  /** @type {(entries: [string, any][]) => Json} */
  const given = (entries) => filtered(Object.fromEntries(entries), (value) => value !== undefined);
  /** @type {(prefix: string) => ParameterValues} */
  const takeParams = (prefix) => {
    const named = given(Object.keys(defaults).map((name) => [name, take(prefix + name, (text) => text.trim() && !objection({}, name, Number(text)), Number)]));
    if (!objection({ ...defaults, ...named }, "rho_yz", named.rho_yz ?? 0)) return named;
    rejected.push(`${prefix}rho_xz`, `${prefix}rho_yz`);
    return filtered(named, (_, name) => !["rho_xz", "rho_yz"].includes(name));
  };
  const split = (/** @type {string} */ text) => text.split(",").filter(Boolean);
  /** @type {Link} */
  const link = {
    isWhole: Boolean(take("v", among([VERSION]))),
    pick: take("sample", among(Object.keys(picks))),
    span: SPAN.map((key) => take(key, (text) => text.length < 25)),
    ranges: take("ranges", among(["on", "off"])),
    view: take("view", among(Object.keys(filtered(tabs, ({ within }) => !within)))),
    lesson: take("lesson", among(Object.keys(lessons))) ?? "",
    progress: Object.fromEntries(PROGRESS.map((key) => [key, take(key, (text) => /^\d{1,2}(,\d{1,2})*$/.test(text), (text) => split(text).map(Number)) ?? []])),
    params: takeParams(""),
    pinned: take("pin", among(["1"])) && { ...defaults, ...takeParams("pin_") },
    presenting: Boolean(take("present", among(["1"]))),
    own: take("own", (text) => /^([0-9a-f]{6})?$/.test(text)),
    leader: take("leader", among(settings.main)),
    locks: take("locks", (text) => split(text).every((lock) => /^\w+:[^:]{1,24}$/.test(lock) && `fixed_${lock.split(":")[0]}` in fitFields), (text) => Object.fromEntries(split(text).map((lock) => `fixed_${lock}`.split(":")))),
    method: take("method", among(Object.keys(methodNames))),
    form: given(Object.entries(fitFields).map(([field, { allowed }]) => [field, take(keyOf(field), allowed ? among(allowed) : (text) => text.length <= 1000)])),
    sources: given(Object.entries(SOURCES).map(([view, key]) => [view, take(key, among(["best", "sliders", "fit"]))])),
    controls: given(Object.entries(controls).map(([id, { initial, allowed = [], pattern }]) => [
      id,
      Array.isArray(initial) ? take(id, (text) => split(text).every(among(allowed)), split) : take(id, pattern ? (text) => new RegExp(pattern).test(text) : among(allowed)),
    ])),
    rejected,
  };
  rejected.push(...[...parts.keys()].filter((key) => !/^(utm_|fbclid$|gclid$)/.test(key)));
  // On these tabs the menu could hold to the fit, whatever the sliders said.
  if (link.view !== "volatility" && link.sources[link.view ?? ""] === "fit") link.params = {};
  return link;
}

/** A link that the page wrote is whole. One that is typed by hand, such as ?lesson=tails, starts from its lesson.
 * @type {(state: State, link: Link) => State} */
export function arrived(state, link) {
  let next = link.isWhole && link.lesson === state.lesson ? state : inLesson(state, link.lesson);
  if (link.isWhole || !settings.lessons[link.lesson]?.view) next = { ...next, params: settings.defaults, controls: {}, view: "curves" };
  const marked = Object.keys(next.datasets).find((pick) => link.own && ownMark(seriesOf({ ...next, pick })) === link.own);
  const pick = link.pick ?? (ownMark(seriesOf(next)) === link.own ? next.pick : (marked ?? next.pick));
  const method = link.method ?? link.form.method ?? (link.isWhole ? settings.form.method.initial : next.method);
  next = { ...next, ...link.progress, pick, method, params: { ...next.params, ...link.params }, view: link.view ?? next.view, pinned: link.pinned ?? null, presenting: link.presenting, zoom: {} };
  const series = seriesOf(next);
  const span = (link.pick ? usualSpan(pick) : series.span).map((end, place) => link.span[place] ?? end);
  next = withSeries(next, { span, closesOnly: link.ranges ? link.ranges === "off" : !link.isWhole && series.closesOnly, controls: link.isWhole ? {} : series.controls });
  if (Object.keys(link.form).length && pick in settings.picks && !same(link.form, fitForm(next))) next = withOptions(withSeries(next, { options: {} }), optionsIn(link.form));
  const locks = link.locks ?? (link.pick && link.form.method ? locksIn(link.form) : null);
  if (locks) next = withSeries(next, { options: { ...filtered(seriesOf(next).options, (_, field) => !(field in locksOf(next))), ...locks } });
  if (link.leader) next = withLeader(next, link.leader);
  const namesSliders = Object.keys(link.params).length > 0;
  const source = link.sources.volatility ?? "best";
  const forecastsSliders = source === "sliders" || (source === "best" && next.view === "volatility" && namesSliders);
  if (forecastsSliders && SOURCE in settings.controls) next = withControls(next, { [SOURCE]: ["sliders"] }); // the handout has no forecasts
  // The series' length is not known yet, so a power that the link names holds for any.
  const { power, ...controls } = link.controls;
  next = withControls({ ...next, controls: { ...next.controls, ...(power && { power, shortPower: power }) } }, controls);
  return namesSliders || !selectionOf(next) ? next : withSlidersOn(next, slidersFit(next));
}
