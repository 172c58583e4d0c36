// The data bar: which series is in use, over which dates, and with or without its highs and lows.
import { getValue, onControl, putValue } from "../core/controls.js";
import { actions, element, make, notify, write } from "../core/dom.js";
import { forget, keepAnswered } from "../core/questions.js";
import { same, selectionOf, seriesKey, seriesOf, settings, sourceOf, usualSpan, withSeries } from "../core/state.js";
import * as storage from "../core/storage.js";
import { change, state, watch } from "../core/store.js";
import { methodOf } from "../fit/fits.js";
import { inLesson } from "../lessons/copy.js";
import { offeredBy, withoutDataset, withPick, withSelection } from "./series.js";
import { readAgain } from "./upload.js";

const ENDS = ["span-first", "span-last"];

keepAnswered("select", (now) => ({ source: sourceOf(now), span: seriesOf(now).span, reading: now.datasets[now.pick]?.reading, key: seriesKey(now) }), {
  onReply({ selection, error, unanswered }) {
    if (selection) return change(withSelection, selection);
    // Dates that fail leave the last ones in use. A series that has none yet gets its usual ones.
    if (unanswered || selectionOf(state) || same(seriesOf(state).span, usualSpan(state.pick))) return;
    change(withSeries, { span: usualSpan(state.pick) });
    notify(`${error} So the usual dates stand in.`, "dates", "caution");
  },
});
// A series that has just been read, or is a lesson's, needs the reply even to a question that was asked before.
watch((now) => !selectionOf(now), (isNew) => isNew && forget("select"));
keepAnswered("series", (now) => (now.view === "curves" && selectionOf(now) ? { selection: selectionOf(now) } : null), { minor: true });

/** @type {(offered: OfferedSeries) => Promise<boolean>} */
export async function useSeries({ pick, name, choices }) {
  const held = offeredBy(state, pick).find((series) => series.held && series.name === name);
  if (!held || !same(held.choices, choices)) return readAgain(pick, choices ?? {});
  change(withPick, pick);
  return true;
}

/** @type {(now: State) => {label: string, options: string[][]}[]} */
function groups(now) {
  const own = Object.keys(now.datasets);
  const isWide = (/** @type {string} */ pick) => offeredBy(now, pick).length > 1;
  /** @type {(label: string, picks: string[]) => {label: string, options: string[][]}} */
  const group = (label, picks) => ({
    label,
    options: picks.flatMap((pick) => offeredBy(now, pick)).map(({ pick, name, label: text, held }) => [text, held ? pick : `${pick}/${name}`]),
  });
  return [
    group("Samples", Object.keys(settings.picks)),
    group("Your series", own.filter((pick) => !isWide(pick))),
    ...own.filter(isWide).map((pick) => group(now.datasets[pick].reading.name, [pick])),
  ].filter(({ options }) => options.length);
}

watch((now) => [now.datasets, now.pick], () => {
  const made = groups(state).map(({ label, options }) => make("optgroup", { label }, ...options.map(([text, value]) => new Option(text, value))));
  element("data-pick").replaceChildren(...made);
  putValue("data-pick", state.pick);
  element("remove-data").hidden = !(state.pick in state.datasets);
  write("remove-data", offeredBy(state, state.pick).length > 1 ? "Remove this file" : "Remove");
});

watch((now) => seriesOf(now).span, (span) => ENDS.forEach((id, end) => putValue(id, span[end])));

watch(selectionOf, (selection) => {
  if (!selection) return;
  element("ranges").hidden = !selection.measures_held;
  putValue("ranges", selection.measures ? ["on"] : []);
  for (const label of document.querySelectorAll(".series-name")) write(label, selection.name);
  // While presenting there is no data bar to say what the data are.
  write("data-name", `${selection.name}\n${selection.count.toLocaleString("en")} returns`);
});

onControl("data-pick", (_, value) => {
  const [pick, ...name] = value.split("/");
  const offered = offeredBy(state, pick).find((other) => (name.length ? other.name === name.join("/") : other.held));
  if (offered) useSeries(offered);
});
onControl("span-", () => change(withSeries, { span: ENDS.map(getValue) }));
onControl("ranges", (_, on) => change(withSeries, { closesOnly: !on.length }));

actions.removeData = (named) => {
  const pick = named || state.pick;
  const removed = state.datasets[pick];
  if (!removed) return;
  change((now) => withoutDataset(removed.choices ? inLesson(now, "") : now, pick));
  if (!named) element("data-pick").focus();
  storage.saveFile(pick, null);
  notify(`Removed ${removed.reading.name}.${removed.choices ? " If you upload it again, its fits come back." : ""}`, "read", "sound");
};

watch((now) => [selectionOf(now)?.measures_held, now.view === "curves" && !settings.fits.methods[methodOf(now)].usesFilter], ([held, isUnread]) => {
  write(element("ranges").firstChild, `Use ${held}${isUnread ? " for forecasts" : ""}`);
});
