// Seeded sequences of gestures on the page's state, with no page. test_state.py runs them.
import { control, initialState, same, selectionOf, seriesOf, settings, withControls, withResult, withSeries } from "../../assets/core/state.js";
import { withDataset, withoutDataset, withPick, withSelection } from "../../assets/data/series.js";
import { fitInForce, formFor, formOf, methodOf, optionsIn, withFit, withOptions } from "../../assets/fit/fits.js";
import { leaderOf, locksOf, withLeader, withLock } from "../../assets/follow/leader.js";
import { inLesson } from "../../assets/lessons/copy.js";
import { arrived, fitForm, linkOf, queryOf } from "../../assets/links/link.js";
import { reset, withParams } from "../../assets/sliders/values.js";

/** A gesture that changed its argument would throw. */
function frozen(value) {
  if (value && typeof value === "object" && !Object.isFrozen(value)) Object.values(Object.freeze(value)).forEach(frozen);
  return value;
}

/** In the server's place. The dates from 2010 on are a short series. */
function selected(state) {
  const { span, closesOnly } = seriesOf(state);
  const fingerprint = [...`${state.pick}${span}`].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 2 ** 24, 0).toString(16).padStart(6, "0");
  const count = span[0] === "2010" ? 250 : 5000;
  return withSelection(state, { fingerprint, periods_per_year: 250, count, span, source: { closes_only: closesOnly }, measures: "", name: state.pick });
}

/** In the job's place: equal forms give equal fits. */
function fitted(state, { method, power = "2", seed = "0", fixed_nu: nu }, how) {
  const options = { method, formula: "exact", power: Number(power), seed: Number(seed), fixed: nu ? { nu: Number(nu) } : {}, periods_per_year: 250 };
  const params = { ...settings.defaults, tau_y: 0.1 + method.length / 100 + Number(power) / 1000 };
  return withFit(state, { data: { fingerprint: selectionOf(state).fingerprint }, options, params, details: {}, draws: method === "bayes" ? {} : null }, how);
}

function gestures(seed) {
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const any = (list) => list[Math.floor(random() * list.length)];
  const valueFor = ({ initial, allowed }) => (Array.isArray(initial) ? allowed.filter(() => random() < 0.4) : allowed ? any(allowed) : any(["", "12", "60"]));
  const all = [
    (state) => withParams(state, { [any(["tau_y", "y_inf", "rho_xy"])]: any([0.05, 0.25, 0.123456789]) }),
    (state) => withParams(state, { nu: any([2.6, 4.15, 9]), shock_dof: any([null, 5]) }),
    (state) => [any(Object.keys(settings.controls))].reduce((now, id) => withControls(now, { [id]: valueFor(settings.controls[id]) }), state),
    (state) => withControls(state, { power: any(["1", "2"]), "volatility-source": any([[], ["sliders"]]) }),
    (state) => ({ ...state, view: any(Object.keys(settings.tabs).filter((key) => !settings.tabs[key].within)) }),
    (state) => ({ ...state, pinned: any([null, state.params]) }),
    (state) => ({ ...state, method: any(Object.keys(settings.methodNames)) }),
    (state) => withPick(state, any([...Object.keys(settings.picks), ...Object.keys(state.datasets)])),
    (state) => withPick(withDataset(state, "upload", { reading: { name: "a.csv" }, packed: { returns: String(random()) }, choices: {} }), "upload"),
    (state) => withoutDataset(state, "upload"),
    (state) => withSeries(state, { span: any([["", ""], ["2001", "2009"], ["2010", ""]]) }),
    (state) => withSeries(state, { closesOnly: random() < 0.5 }),
    (state) => withOptions(state, { seed: any(["", "3"]), fixed_nu: any(["", "5"]) }),
    (state) => withResult(state, "compare", { result: { any: random() } }),
    (state) => fitted(state, formOf(state)),
    (state) => withLeader(withControls(state, { follow: ["on"] }), any(settings.main)),
    (state) => withLock(state, "nu", random() < 0.5),
    reset,
  ];
  return { any, after: (state, count) => Array.from({ length: count }).reduce((now) => frozen(selected(any(all)(now))), frozen(selected(state))) };
}

const screenOf = (state) => ({
  ...Object.fromEntries(["pick", "params", "pinned", "view", "lesson"].map((key) => [key, state[key]])),
  controls: Object.keys(settings.controls).map((id) => control(state, id)),
  series: [seriesOf(state).span, seriesOf(state).closesOnly],
  following: [leaderOf(state), locksOf(state)],
  method: methodOf(state),
  fit: fitInForce(state)?.options ?? null,
});

/** As links/address.js opens it. */
function opened(query) {
  const link = linkOf(query);
  if (link.rejected.length) throw new Error(`${query}: ${link.rejected}`);
  const state = selected(arrived(initialState(), link));
  if (!link.form.method || same(link.form, fitForm(state))) return state;
  return fitted(state, formFor(optionsIn(link.form), link.form.method, link.form.power ?? "2"), { keepsSliders: Object.keys(link.params).length > 0, keepsCurves: true });
}

/** Each gives what it found and what it should have found, or null if it does not apply to this seed. */
export const PROPERTIES = {
  close(own, { any, after }) {
    const inside = after(inLesson(after(inLesson(own, any(settings.course)), 6), any(settings.course)), 6);
    return [inLesson(inside, ""), own];
  },
  inherit(own, { any, after }) {
    const key = any(settings.course.filter((name) => settings.lessons[name].view));
    return [inLesson(after(inLesson(own, any(settings.course)), 6), key), inLesson(initialState(), key)].map((state) => screenOf(selected(state)));
  },
  link(own, { any, after }) {
    const state = any([own, own, after(inLesson(own, any(settings.course.filter((name) => settings.lessons[name].view))), 4)]);
    return state.pick in settings.picks ? [opened(queryOf(state)), state].map(screenOf) : null;
  },
  locks(own) {
    const locked = fitted(selected({ ...own, pick: "paper" }), { method: "bayes", fixed_nu: "5" });
    const query = queryOf(withOptions(locked, { fixed_nu: "5" }));
    return [locksOf(arrived(withOptions(locked, { fixed_nu: "12" }), linkOf(query))), { fixed_nu: "5" }];
  },
  series(own) {
    const other = Object.keys(settings.picks).find((pick) => pick !== own.pick);
    const changed = fitted(withOptions(withSeries(selected(withPick(own, other)), { closesOnly: true }), { leave_out: "2003" }), { method: "bayes" });
    return [seriesOf(withPick(changed, own.pick)), seriesOf(own)];
  },
};

export function check(name, given, seeds) {
  Object.assign(settings, given);
  const outcomes = Array.from({ length: seeds }, (_, place) => {
    const tools = gestures(1 + 7919 * (place + 1));
    return PROPERTIES[name](tools.after(initialState(), 25), tools);
  }).filter(Boolean);
  return { checked: outcomes.length, failure: outcomes.find(([found, wanted]) => !same(found, wanted)) ?? null };
}
