// Locks, and the slider that the others follow, as functions of the state. A lock is the fit's option `fixed`.
import { control, filtered, same, selectionOf, seriesKey, seriesOf, settings } from "../core/state.js";
import { fitInForce, withOptions } from "../fit/fits.js";

/** As texts, by field of the fit's form. @type {(form: Json, except?: string) => Record<string, string>} */
export const locksIn = (form, except = "") => filtered(form, (_, field) => field.startsWith("fixed_") && field !== `fixed_${except}`);
/** @type {(state: State, except?: string) => Record<string, string>} */
export const locksOf = (state, except) => locksIn(seriesOf(state).options, except);

/** @type {(state: State, name: string) => string | undefined} */
export const lockOf = (state, name) => seriesOf(state).options[`fixed_${name}`];

/** @type {(state: State, name: string, isLocked: boolean) => State} */
export const withLock = (state, name, isLocked) => withOptions(state, { [`fixed_${name}`]: isLocked ? String(state.params[name]) : "" });

/** @type {(state: State) => boolean} */
export const follows = (state) => control(state, "follow").length > 0 && settings.tabs[state.view].room === "model";

/** The slider that the user last moved, until anything else moves them or the series changes. @type {(state: State) => string} */
export const leaderOf = (state) => (follows(state) && state.leader?.series === seriesKey(state) && same(state.leader.params, state.params) ? state.leader.name : "");

/** @type {(state: State, name: string) => State} */
export const withLeader = (state, name) => ({ ...state, leader: { name, params: state.params, series: seriesKey(state) } });

/** The fit in force, unless it matched other curves than those on show. @type {(state: State) => SavedFit | null} */
export function followedFit(state) {
  const fit = follows(state) ? fitInForce(state) : null;
  const isOther = fit && settings.fits.methods[fit.options.method].readsPower && String(fit.options.power ?? 2) !== control(state, "power");
  return isOther ? null : fit;
}

/** What a profile depends on. A GMM fit's estimate is enough, while the others need their intervals.
 * @type {(state: State, name?: string) => Json | null} */
export function subjectOf(state, name = leaderOf(state)) {
  const fit = followedFit(state);
  if (!fit || (fit === seriesOf(state).pending && !settings.fits.methods[fit.options.method].hasProfile)) return null;
  return { name, returns: selectionOf(state)?.fingerprint, params: fit.params, options: fit.options, locks: locksOf(state, name) };
}
