// Compare series: ordering a batch, keeping its rows, and opening a row. Each mode keeps its own last batch.
import { actions, element, notify } from "../core/dom.js";
import { isRunning, startJob } from "../core/jobs.js";
import { answered, ask } from "../core/questions.js";
import { control, same, selectionOf, seriesOf, settings, sourceOf, withControls, withSeries } from "../core/state.js";
import * as storage from "../core/storage.js";
import { change, state } from "../core/store.js";
import { inputs, withView } from "../core/tabs.js";
import { useSeries } from "../data/picker.js";
import { offeredBy } from "../data/series.js";
import { formFor, withOptions, withPickedFit } from "../fit/fits.js";
import { named, startFit } from "../fit/job.js";

/** The mode whose batch was last started. */
let started = "";

/** @type {(now: State, changes: Partial<State["many"]>) => State} */
export const withMany = (now, changes) => ({ ...now, many: { ...now.many, ...changes } });
/** @type {(now: State, offered: OfferedSeries) => string} */
export const choiceKey = (now, { pick, name }) => `${now.datasets[pick]?.reading.name ?? pick}/${name}`;

/** Until the user says otherwise: the user's own series, or the whole samples while there are none.
 * @type {(now: State, offered: OfferedSeries) => boolean} */
export function isChosen(now, offered) {
  const usually = offered.pick in now.datasets || (!Object.keys(now.datasets).length && !settings.picks[offered.pick].span[0]);
  return now.many.chosen[choiceKey(now, offered)] ?? usually;
}

/** Tells a series from one that later takes its pick. @type {(now: State, pick: string) => string} */
function identityOf(now, pick) {
  const { reading, bytes, packed } = now.datasets[pick] ?? {};
  return reading ? `${reading.name} ${bytes ?? packed.returns.slice(0, 32)}` : "";
}

/** All that decides what a batch would give now. Each series has its own dates and options. @type {(now: State) => Plan} */
function planOf(now) {
  const mode = control(now, "many-mode");
  const picks = mode === "windows" ? [now.pick] : [...Object.keys(now.datasets), ...Object.keys(settings.picks)];
  const offered = picks.flatMap((pick) => offeredBy(now, pick)).filter((one) => (mode === "windows" ? one.held : isChosen(now, one)));
  const series = offered.map(({ pick, name, label, choices }) => {
    const { span, window, closesOnly, options } = seriesOf(now, `${pick}/${name}`);
    const form = formFor(options, control(now, "many-method"), now.controls.power ?? settings.controls.power.initial);
    // Opening a window narrows the dates, which must not narrow the next batch.
    return { pick, name, label, choices, span: window && same(window.span, span) ? window.whole : span, identity: identityOf(now, pick), form, closes_only: closesOnly };
  });
  return { mode, series, ...(mode === "windows" && { years: control(now, "many-years"), step: control(now, "many-step") }) };
}

/** A plot has little room for names: "DAX" will do for "DAX.csv (Close)". @type {(series: Plan["series"][0]) => string} */
function shortName({ pick, name, label, choices }) {
  const isUsualReading = choices && !(choices.column || choices.ticker || choices.sheet);
  return name || (isUsualReading && state.datasets[pick].reading.name.replace(/\.[a-z]\w{1,6}(\.gz|\.zip)?$/i, "")) || label;
}

/** The browser holds one series of each file. For its others, the file itself goes along.
 * @type {(plan: Plan) => Promise<Json>} */
async function orderFor({ series, ...plan }) {
  if (plan.mode === "windows") return { ...plan, source: sourceOf(state), span: series[0].span, form: series[0].form };
  const names = series.map(shortName);
  const picks = [...new Set(series.map(({ pick }) => pick))];
  const held = Object.fromEntries(picks.map((pick) => [pick, offeredBy(state, pick).find((offered) => offered.held)?.name]));
  const wanted = series.map(({ pick, name, label, choices, span, form, closes_only }, place) => ({
    name: names.indexOf(names[place]) === names.lastIndexOf(names[place]) ? names[place] : label,
    ...{ span, form, closes_only },
    ...(name === held[pick] ? { source: sourceOf(state, pick) } : { file: pick, choices }),
  }));
  const needed = picks.filter((pick) => series.some((one) => one.pick === pick && one.name !== held[pick]));
  const files = await Promise.all(needed.map(async (pick) => [pick, await storage.file(pick)]));
  return { ...plan, series: wanted, files: Object.fromEntries(files) };
}

actions.fitMany = async () => {
  await answered("select");
  const plan = planOf(state);
  const order = await orderFor(plan);
  if (JSON.stringify(order).length > settings.maxRequestBytes) {
    return notify("These files are too large to fit in one batch. Choose the series of fewer files at a time.", "many");
  }
  for (const topic of ["many", "read"]) notify("", topic);
  element("many-chooser").open = false;
  started = plan.mode;
  startJob("many", {
    readsSeries: false,
    keepsPartial: true,
    order: () => order,
    received(now, { rows }, { selection }, partial) {
      // The last batch stays until this one has something to show.
      if (partial && now.many.batches[plan.mode] && !rows.some((/** @type {Json} */ row) => row.grade)) return now;
      const batch = { plan, subject: selection.name, periods_per_year: selection.periods_per_year, rows };
      return withMany(now, { batches: { ...now.many.batches, [plan.mode]: batch } });
    },
    verdict({ rows }) {
      const failed = rows.filter((/** @type {Json} */ row) => row.grade === "failed").length;
      return failed ? [`Done, but ${failed} of ${rows.length} could not be fitted.`, "caution"] : ["Done."];
    },
  });
};

inputs.batch = (now) => {
  const mode = control(now, "many-mode");
  if (!now.many.batches[mode]) return null;
  const { plan, ...batch } = now.many.batches[mode];
  return { ...batch, ...now.many.sort, step: plan.step, running: isRunning("many") && started === mode, stale: !same(plan, planOf(now)) };
};

// The server keeps a batch's fits for an hour. After that, the row's fit is made again.
actions.openRow = async (number) => {
  const { plan, rows } = state.many.batches[control(state, "many-mode")];
  const [row, series] = [rows[Number(number)], plan.series[plan.mode === "windows" ? 0 : Number(number)]];
  if (!(series.pick in settings.picks) && identityOf(state, series.pick) !== series.identity) {
    return notify(`${series.label} is no longer on the page. Bring it back to open it with its fit.`, "many", "caution");
  }
  const [opened, { fit }] = await Promise.all([useSeries(series), row.key ? ask("batched", { key: row.key }) : { fit: null }]);
  if (!opened) return;
  const span = plan.mode === "windows" ? row.name.split(" to ") : series.span;
  change((now) => withView(withSeries(now, { span, closesOnly: series.closes_only, window: { span, whole: series.span } }), "curves"));
  scrollTo({ top: 0 });
  element("data-pick").focus({ preventScroll: true });
  await answered("select");
  const selection = selectionOf(state);
  if (fit && selection) return change(withPickedFit, named(fit, selection));
  if (!row.key) return;
  const { method, power } = series.form;
  change((now) => withControls({ ...withOptions(now, series.form), method }, power ? { power } : {}));
  startFit({ form: { ...series.form, leave_out: row.leave_out ?? "" } });
};
