// Uploads, and reading a file again in another way. Each file is one of the state's datasets.
import { onControl, putValue } from "../core/controls.js";
import { listeners, setProps } from "../core/dash.js";
import { element, notify } from "../core/dom.js";
import { answered, ask } from "../core/questions.js";
import { same, seriesKey, seriesOf, settings, withSeries } from "../core/state.js";
import * as storage from "../core/storage.js";
import { change, state, watch } from "../core/store.js";
import { withView } from "../core/tabs.js";
import { withPickedFit } from "../fit/fits.js";
import { inLesson } from "../lessons/copy.js";
import { continues, offeredBy, withDataset, withPick } from "./series.js";

// A new choice on the left voids the earlier choices on the right.
/** @type {Record<string, string[]>} */
const VOIDS = { sheet: ["ticker", "column", "kind", "date_order"], column: ["kind"] };
const WHERE_NEXT = "Switch between them under Data, or fit them all under Compare series.";
/** @type {Promise<unknown>} */
let queue = Promise.resolve();
/** By pick: the key under which the server keeps its file parsed. @type {Map<string, string>} */
const keys = new Map();

/** So that a second change builds on the first. @type {<T>(work: () => Promise<T>) => Promise<T>} */
const inTurn = (work) => /** @type {any} */ (queue = queue.then(work, work));
const megabytes = (/** @type {number} */ bytes) => `${Number((bytes / 2 ** 20).toFixed(1))} MB`;
const bytesIn = (/** @type {Json} */ file) => Math.floor(0.75 * (file.contents.length - file.contents.indexOf(",")));
const uploads = () => Object.entries(state.datasets).filter(([, dataset]) => dataset.choices);

/** @type {(file: Json, choices: Json, expect?: string) => Promise<Json>} */
const read = (file, choices, expect) => ask("read", { ...file, choices, expect });

/** A free pick, and a name that no other file has. @type {(file: Json) => {pick: string, name: string}} */
function placeFor(file) {
  let [pick, name] = ["upload", file.name];
  for (let n = 2; pick in state.datasets; n++) pick = `upload-${n}`;
  const taken = uploads().map(([, { reading }]) => reading.name);
  for (let n = 2; taken.includes(name); n++) name = file.name.replace(/(\.\w+)?$/, ` (${n})$1`);
  return { pick, name };
}

/** A file of the same name that holds the same series, perhaps with further days, takes the kept one's place. Its
 * corrections, dates and options stay. Gives its pick, if so. @type {(file: Json) => Promise<string | undefined>} */
async function updated(file) {
  // A browser numbers a second download of a file.
  const stem = (/** @type {string} */ name) => name.replace(/ ?\(\d+\)(?=\.\w+$|$)/, "");
  for (const [pick, kept] of uploads().filter(([, { reading }]) => stem(reading.name) === stem(file.name))) {
    const named = { ...file, name: kept.reading.name };
    const { reading, packed, series, key } = await read(named, kept.choices ?? {}, "series");
    if (!packed || !continues(packed, kept.packed)) continue;
    const dataset = { ...kept, reading, packed, series, bytes: bytesIn(file) };
    if (!same(dataset, kept)) change((now) => withDataset(inLesson(now, ""), pick, dataset));
    keys.set(pick, key);
    storage.saveFile(pick, named);
    return pick;
  }
}

/** @type {(file: Json) => string} */
function lackOfRoom(file) {
  const { maxFiles, maxTotalBytes } = settings;
  const total = uploads().reduce((sum, [, { bytes = 0 }]) => sum + bytes, bytesIn(file));
  if (uploads().length < maxFiles && total <= maxTotalBytes) return "";
  return `The page keeps up to ${maxFiles} files, of ${megabytes(maxTotalBytes)} in all. Remove one, and upload this again.`;
}

/** @type {(file: Json, expect: string) => Promise<{pick?: string, fit?: SavedFit, error?: string}>} */
async function add(file, expect) {
  const kept = expect === "series" && (await updated(file));
  if (kept) return { pick: kept };
  const { pick, name } = placeFor(file);
  const { reading, packed, series, key, ...otherwise } = await read({ ...file, name }, {}, expect);
  if (!packed) return otherwise;
  const error = lackOfRoom(file);
  if (error) return { error };
  // A lesson would take the file with it when it closes.
  change((now) => withDataset(inLesson(now, ""), pick, { reading, packed, series, choices: {}, bytes: bytesIn(file) }));
  keys.set(pick, key);
  storage.saveFile(pick, { ...file, name });
  return { pick };
}

/** A file that cannot be read stops none of the others. @type {(files: Json[], expect: string) => Promise<void>} */
async function addAll(files, expect) {
  /** @type {string[]} */
  const picks = [];
  /** @type {SavedFit[]} */
  const fits = [];
  const refusals = [];
  for (const [place, file] of files.entries()) {
    notify(`Reading ${file.name}${files.length > 1 ? `, ${place + 1} of ${files.length}` : ""}…`, "read", "empty");
    const { pick, fit, error } = await add(file, expect);
    if (pick) picks.push(pick);
    else if (fit) fits.push(fit);
    else refusals.push(`${file.name}: ${error}`);
  }
  if (picks.length) change(withPick, picks[0]);
  if (fits.length) change(inLesson, "");
  await answered("select");
  for (const fit of fits) change((now) => withView(withPickedFit(now, fit), "curves"));
  if (fits.length) scrollTo({ top: 0, behavior: "smooth" });
  const said = refusals.slice(0, 3).join(" ") + (refusals.length > 3 ? ` ${refusals.length - 3} more were refused.` : "");
  const taken = files.length - refusals.length;
  const series = picks.flatMap((pick) => offeredBy(state, pick)).length;
  if (refusals.length) notify(`${said} ${taken ? `The other ${taken > 1 ? `${taken} files were` : "file was"} read.` : "Nothing was changed."}`, "read");
  else if (picks.length > 1) notify(`${picks.length} files were read. ${WHERE_NEXT}`, "read", "sound");
  else if (series > 1) notify(`This file holds ${series.toLocaleString("en")} series. ${WHERE_NEXT}`, "read", "sound");
  else notify("", "read");
}

/** The file is sent only if the server no longer has it. @type {(pick: string, choices: Json) => Promise<Json>} */
async function readKept(pick, choices) {
  const upload = state.datasets[pick];
  const known = keys.has(pick) && (await read({ key: keys.get(pick), name: upload.reading.name }, choices));
  if (known && !known.missing) return known;
  const file = await storage.file(pick);
  if (!file) return { error: "The browser no longer has this file. Upload it again to read it another way." };
  const reply = await read(file, choices);
  if (reply.key) keys.set(pick, reply.key);
  return reply;
}

/** @type {(pick: string, choices: Json) => Promise<boolean>} */
async function reread(pick, choices) {
  const upload = state.datasets[pick];
  if (!upload) return false;
  notify(`Reading ${upload.reading.name}…`, "read", "empty");
  const { error, reading, packed } = await readKept(pick, choices);
  notify(error ? `${upload.reading.name}: ${error} Nothing was changed.` : "", "read");
  if (error || state.datasets[pick] !== upload) {
    putValue("data-pick", state.pick);
    showControls(state.datasets[state.pick]);
    return false;
  }
  change((now) => withPick(withDataset(now, pick, { ...upload, reading, packed, choices }), pick));
  return true;
}

/** @type {typeof reread} */
export const readAgain = (pick, choices) => inTurn(() => reread(pick, choices));

/** @type {(name: string, upload: Json) => string[][]} */
function optionsFor(name, { reading, packed }) {
  const named = Object.entries(settings.readingControls[name]);
  if (name === "date_order") return reading.date_order ? named : [];
  if (name === "newest_first") return packed.days ? [] : named;
  if (name === "periods_per_year") {
    const found = String(reading.periods_per_year);
    return [...new Map([[found, `${found} a year`], ...named])].sort(([a], [b]) => Number(b) - Number(a));
  }
  return reading.choices[`${name}s`]?.map((/** @type {string} */ value) => [value, value]) ?? named;
}

/** An upload of an earlier format is read once more. The new reading is taken only if its returns are the stored ones,
 * to which the user's fits belong. @type {(saved: State) => Promise<State>} */
export async function completed(saved) {
  const { upload } = saved.datasets;
  const file = upload?.incomplete && (await storage.file("upload"));
  if (!file) return saved;
  const { reading, packed, series, unanswered } = await read(file, upload.choices ?? {}, "series");
  const isSame = ["returns", "days", "periods_per_year"].every((key) => packed?.[key] === upload.packed[key]);
  const whole = { ...upload, ...(isSame && { reading, packed }), series, bytes: bytesIn(file), incomplete: Boolean(unanswered) };
  const next = { ...saved, datasets: { ...saved.datasets, upload: whole } };
  return withSeries(next, seriesOf(saved, seriesKey(saved, "upload")), seriesKey(next, "upload"));
}

/** @param {Dataset | undefined} dataset */
function showControls(dataset) {
  for (const name of Object.keys(settings.readingControls)) {
    const options = dataset?.choices ? optionsFor(name, dataset) : [];
    const value = String(dataset?.reading[name] ?? "");
    element(`read-${name}-field`).hidden = options.length < 2;
    // Tickers that follow one another in time are read as one series, with none chosen.
    element(`read-${name}`).replaceChildren(...(value ? options : [["", "All"], ...options]).map(([key, label]) => new Option(label, key)));
    putValue(`read-${name}`, value);
  }
}

watch((now) => now.datasets[now.pick], showControls);

onControl("read-", (name, value) => {
  const { pick } = state;
  inTurn(() => {
    const choices = { ...state.datasets[pick]?.choices, [name]: value };
    for (const other of VOIDS[name] ?? []) delete choices[other];
    return reread(pick, choices);
  });
});

listeners.uploaded = (contents, names, id) => {
  if (!contents?.length || !state) return;
  const files = [contents].flat().map((content, place) => ({ contents: content, name: [names].flat()[place] }));
  setProps(id, { contents: null }); // else the same file again would be no change
  inTurn(() => addAll(files, id === "open-fit" ? "fit" : "series"));
};

/** @type {(files: File[], target: Element) => string} */
function objectionTo(files, target) {
  const { maxFileBytes, maxFiles, maxTotalBytes } = settings;
  const large = files.find((file) => file.size > maxFileBytes);
  const total = files.reduce((sum, file) => sum + file.size, 0);
  if (!target.closest("#upload, #open-fit")) return "Drop the file on the Upload button.";
  if (files.length > 1 && target.closest("#open-fit")) return "Open one saved fit at a time.";
  if (large) return `${large.name} is too large: the limit is ${megabytes(maxFileBytes)}. Keep only the date and price columns, or zip the file.`;
  if (files.length <= maxFiles && total <= maxTotalBytes) return "";
  return `These are ${files.length} files, and the page keeps up to ${maxFiles}, of ${megabytes(maxTotalBytes)} in all. Choose fewer, or zip them into one file.`;
}

// Dash would turn these down without a word, or first load all of a huge file into memory.
/** @param {any} event */
function screen(event) {
  const files = [...((event.dataTransfer ?? event.target).files ?? [])];
  const objection = files.length && objectionTo(files, event.target);
  if (!objection) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  notify(`${objection} Nothing was changed.`, "read");
  if (event.type === "change") event.target.value = "";
}
for (const type of ["change", "drop"]) window.addEventListener(type, screen, true);
