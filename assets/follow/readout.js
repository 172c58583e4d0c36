// What "Others follow" shows: the readout, the leader's shaded track, and its row of the matrix.
import { element, plotOf, writeSymbols } from "../core/dom.js";
import { isRunningHere } from "../core/jobs.js";
import { same, settings } from "../core/state.js";
import { isDragging, state, watch } from "../core/store.js";
import { endsOf } from "../sliders/panel.js";
import { positionOf } from "../sliders/values.js";
import { followedFit, follows, leaderOf, locksOf } from "./leader.js";
import { correlatedWords, readout, shading } from "./profile.js";
import { known, lacksCurves } from "./refits.js";

const NO_CURVES = "Squared returns have no refit at ν ≤ 4, where their autocorrelation does not exist, so the others keep the fit's values. Absolute returns go down to ν = 2.";

/** @type {(now: State) => [string, Tone]} */
function words(now) {
  const [name, fit] = [leaderOf(now), followedFit(now)];
  if (!follows(now)) return ["", ""];
  if (!fit) return [isRunningHere("fit") ? "Fitting first…" : "The others need a fit to follow. Press Fit.", ""];
  const { method } = fit.options;
  const { hasProfile, noun } = settings.fits.methods[method];
  if (lacksCurves(now)) return [NO_CURVES, "caution"];
  if (!name) return [`Drag a slider. ${hasProfile ? "GMM refits the others at each step." : correlatedWords(noun)} Its track is strongest where the fit is best.`, ""];
  const { row, error, ...found } = known(now);
  if (!row) return error ? [`The refit failed, so the others keep the fit's values. ${error}`, "problem"] : ["Refitting…", ""];
  const hasLocks = settings.main.some((other) => `fixed_${other}` in locksOf(now, name));
  return readout({ name, value: Number(now.params[name]), row, ...found, method, hasLocks });
}

watch((now) => ({ said: words(now), isDragging }), ({ said: [text, tone], isDragging: isBusy }) => {
  writeSymbols("shortfall", text);
  Object.assign(element("shortfall"), { ariaBusy: String(isBusy) }).dataset.tone = tone;
}, true);

watch(follows, (isOn) => {
  element("readout").hidden = !isOn;
  element("readout").parentElement.toggleAttribute("data-following", isOn);
}, true);

/** What stays the same from one step of a drag to the next. @param {State} now */
function leadingTrack(now) {
  const [leader, { profile, allowed }] = [leaderOf(now), known(now)];
  return { leader, profile, allowed, ends: endsOf(leader) };
}

watch(leadingTrack, ({ leader, profile, allowed, ends }) => {
  element("allowed-job").hidden = !(profile && !("allowed" in profile) && allowed === null);
  for (const name of settings.main) {
    const track = element(`label-${name}`).closest(".slider").querySelector(".slider-track");
    track.toggleAttribute("data-leads", name === leader && Boolean(profile));
    if (name !== leader || !profile || !ends) continue;
    track.style.setProperty("--profile", shading(profile, name, ends, allowed));
    ["--least", "--most"].forEach((key, end) => track.style.setProperty(key, allowed ? (positionOf(name, allowed[end].value, ends) - ends[0]) / (ends[1] - ends[0]) : 0));
  }
}, true);

/** Dash redraws the matrix with each answer, so its light is checked after every drawing. */
const heard = new WeakSet();

function lightRow() {
  const plot = plotOf("correlation");
  if (!plot?.data?.length) return;
  if (!heard.has(plot)) plot.on("plotly_afterplot", () => setTimeout(lightRow));
  heard.add(plot);
  const row = followedFit(state) ? settings.main.indexOf(leaderOf(state)) + 1 : 0; // μ has the first
  const shapes = row ? [{ type: "rect", xref: "paper", x0: 0, x1: 1, y0: row - 0.5, y1: row + 0.5, line: { color: "#2b7fd4", width: 3 } }] : [];
  if (!same(shapes, plot.layout.shapes ?? [])) window.Plotly.relayout(plot, { shapes });
}

watch((now) => [leaderOf(now), known(now).row === undefined, followedFit(now)?.table], lightRow, true);
