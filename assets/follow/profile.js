// A slider's profile: the others' values between its points, its shading, and what it says in words.
import { settings } from "../core/state.js";
import { brief, positionOf } from "../sliders/values.js";

/** The rise at which a track has faded to a quarter, until simulation has measured it. */
const PROVISIONAL_LIMIT = 20;

/** @type {(value: number, digits?: number) => string} */
const signed = (value, digits = 2) => brief(value, digits).replace("-", "−");

/** Linear along the slider, and constant beyond the ends. @type {(profile: Profile, name: string, value: number) => ProfileRow} */
export function interpolated(profile, name, value) {
  const values = profile[name];
  const after = Math.min(Math.max(values.findLastIndex((/** @type {number} */ one) => one <= value) + 1, 1), values.length - 1);
  const [from, to, here] = [values[after - 1], values[after], value].map((one) => positionOf(name, one));
  const share = Math.min(Math.max((here - from) / (to - from) || 0, 0), 1);
  const between = (/** @type {string} */ key) => profile[key][after - 1] + share * (profile[key][after] - profile[key][after - 1]);
  return Object.fromEntries([...settings.main, "rise"].map((key) => [key, between(key)]));
}

/** A CSS gradient over a slider with these ends. @type {(profile: Profile, name: string, ends: number[], allowed?: AllowedEnd[] | null) => string} */
export function shading(profile, name, ends, allowed) {
  const best = profile.rise.indexOf(Math.min(...profile.rise));
  const stops = profile[name].map((/** @type {number} */ value, /** @type {number} */ place) => {
    const limit = allowed?.[Number(place > best)].limit || PROVISIONAL_LIMIT;
    const opacity = 1 / (1 + (3 * Math.max(profile.rise[place], 0)) / limit);
    const isAllowed = allowed && value >= allowed[0].value - 1e-5 && value <= allowed[1].value + 1e-5;
    return [isAllowed ? `rgb(204 95 159 / ${opacity})` : `rgb(128 139 152 / ${opacity})`, `${(100 * (positionOf(name, value) - ends[0])) / (ends[1] - ends[0])}%`];
  });
  const [first, last] = [stops[0][1], stops.at(-1)[1]];
  return `linear-gradient(to right, transparent ${first}, ${stops.map((/** @type {string[]} */ stop) => stop.join(" ")).join()}, transparent ${last})`;
}

/** @type {(row: ProfileRow) => string} */
function refitWords({ rise, atBounds = [], converged = true }) {
  const size = Math.abs(rise) < 10 ? Math.abs(rise).toFixed(1) : Math.round(Math.abs(rise)).toLocaleString("en");
  const bounded = new Intl.ListFormat("en-GB").format(atBounds.map((/** @type {string} */ name) => settings.sliders[name].symbol));
  const ending = converged ? (bounded ? `, with ${bounded} at a bound` : "") : ", but it did not converge";
  return `Refitted, GMM's mismatch is ${size} ${rise <= -0.05 ? "below" : "above"} its best${ending}.`;
}

/** For a method with no refits. @type {(noun: string) => string} */
export const correlatedWords = (noun) => `The others follow the correlations of ${noun}, with no refit.`;

/** `allowed` is undefined while it is awaited, and null if there will be none.
 * @type {(view: {name: string, value: number, row: ProfileRow, profile?: Profile, allowed?: AllowedEnd[] | null, method: string, hasLocks: boolean}) => [string, Tone]} */
export function readout({ name, value, row, profile, allowed, method, hasLocks }) {
  const { hasProfile, noun } = settings.fits.methods[method];
  const { symbol, logFrom } = settings.sliders[name];
  const [here, how] = [`${symbol} = ${signed(value, 3)}`, hasProfile ? refitWords(row) : correlatedWords(noun)];
  if (allowed === undefined) return [`${here}. ${how}${hasProfile ? " Testing whether the data allow it…" : ""}`, ""];
  const untested = profile && "allowed" in profile ? "" : "The test of this value failed."; // a handout holds only some tests
  if (!allowed) return [`${here}. ${how} ${hasProfile ? untested : "This fit has no sound interval to judge it by."}`, ""];
  const isWithin = (/** @type {number[]} */ [least, most]) => value >= least - 1e-6 && value <= most + 1e-6;
  const ends = allowed.map((end) => end.value);
  const range = `${hasProfile ? "about " : ""}${ends.map((end) => signed(end, logFrom ? 3 : 2)).join(" to ")}${hasLocks ? ", given the locks" : ""}`;
  if (isWithin(ends)) return [`${here} is allowed at 95% (${range}). ${how}`, "sound"];
  const isSearched = !profile?.bounds || isWithin(profile.bounds);
  if (!isSearched) return [`${here} lies outside the range in which GMM searches. Within it, the data allow ${range}. ${how}`, "caution"];
  return [`${here} is ruled out at 95% (allowed: ${range}). ${how}`, "caution"];
}
