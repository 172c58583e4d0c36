// @ts-check
// Uploads, and reading a file again in another way. Each file is one of `state.datasets`.
"use strict";

(() => {
  const { state } = svdash;
  // A new choice on the left voids the earlier choices on the right.
  /** @type {Record<string, string[]>} */
  const VOIDS = { sheet: ["ticker", "column", "kind", "date_order"], column: ["kind"] };
  const WHERE_NEXT = "Switch between them under Data, or fit them all under Compare series.";
  /** @type {Promise<unknown>} */
  let queue = Promise.resolve();
  /** By dataset: the key under which the server keeps its file parsed. @type {WeakMap<object, string>} */
  const keys = new WeakMap();

  /** So that a second change builds on the first. @type {<T>(work: () => Promise<T>) => Promise<T>} */
  const inTurn = (work) => /** @type {any} */ (queue = queue.then(work, work));
  const megabytes = (/** @type {number} */ bytes) => `${Number((bytes / 2 ** 20).toFixed(1))} MB`;
  const bytesIn = (/** @type {Json} */ file) => Math.floor(0.75 * (file.contents.length - file.contents.indexOf(",")));
  const uploads = () => Object.entries(state.datasets).filter(([, dataset]) => dataset.choices);

  /** @type {(file: Json, choices: Json, expect?: string) => Promise<Json>} */
  const read = (file, choices, expect) => svdash.ask("read", { ...file, choices, expect });

  /** The file's own pick if it is already kept, and otherwise a free pick and a name that no other file has.
   * @type {(file: Json) => Promise<{pick: string, name: string}>} */
  async function placeFor(file) {
    for (const [pick, { bytes, reading }] of uploads()) {
      const kept = bytes === bytesIn(file) && (await svdash.storage.file(pick));
      if (kept && kept.contents === file.contents && (kept.original ?? kept.name) === file.name) return { pick, name: reading.name };
    }
    let [pick, name] = ["upload", file.name];
    for (let n = 2; pick in state.datasets; n++) pick = `upload-${n}`;
    const taken = uploads().map(([, { reading }]) => reading.name);
    for (let n = 2; taken.includes(name); n++) name = file.name.replace(/(\.\w+)?$/, ` (${n})$1`);
    return { pick, name };
  }

  /** @type {(file: Json) => string} */
  function lackOfRoom(file) {
    const { maxFiles, maxTotalBytes } = svdash.settings;
    const total = uploads().reduce((sum, [, { bytes = 0 }]) => sum + bytes, bytesIn(file));
    if (uploads().length < maxFiles && total <= maxTotalBytes) return "";
    return `The page keeps up to ${maxFiles} files, of ${megabytes(maxTotalBytes)} in all. Remove one, and upload this again.`;
  }

  /** @type {(file: Json, expect: string) => Promise<{pick?: string, fit?: SavedFit, error?: string}>} */
  async function add(file, expect) {
    const { pick, name } = await placeFor(file);
    const { reading, packed, series, key, ...otherwise } = await read({ ...file, name }, {}, expect);
    if (!packed) return otherwise;
    const error = pick in state.datasets ? "" : lackOfRoom(file);
    if (error) return { error };
    state.datasets[pick] = { reading, packed, series, choices: {}, bytes: bytesIn(file) };
    keys.set(state.datasets[pick], key);
    svdash.storage.saveFile(pick, { ...file, name, original: file.name });
    return { pick };
  }

  /** A file that cannot be read stops none of the others. @type {(files: Json[], expect: string) => Promise<void>} */
  async function addAll(files, expect) {
    const picks = [];
    const fits = [];
    const refusals = [];
    for (const [place, file] of files.entries()) {
      svdash.notify(`Reading ${file.name}${files.length > 1 ? `, ${place + 1} of ${files.length}` : ""}…`, "read", "empty");
      const { pick, fit, error } = await add(file, expect);
      if (pick) picks.push(pick);
      else if (fit) fits.push(fit);
      else refusals.push(`${file.name}: ${error}`);
    }
    if (picks.length) await svdash.data.choose(picks[0]);
    fits.forEach(svdash.fits.open);
    const said = refusals.slice(0, 3).join(" ") + (refusals.length > 3 ? ` ${refusals.length - 3} more were refused.` : "");
    const taken = files.length - refusals.length;
    const series = picks.flatMap(svdash.picker.seriesOf).length;
    if (refusals.length) svdash.notify(`${said} ${taken ? `The other ${taken > 1 ? `${taken} files were` : "file was"} read.` : "Nothing was changed."}`, "read");
    else if (picks.length > 1) svdash.notify(`${picks.length} files were read. ${WHERE_NEXT}`, "read", "sound");
    else if (series > 1) svdash.notify(`This file holds ${series.toLocaleString("en")} series. ${WHERE_NEXT}`, "read", "sound");
    else svdash.notify("", "read");
  }

  /** The file is sent only if the server no longer has it. @type {(pick: string, choices: Json) => Promise<Json>} */
  async function readKept(pick, choices) {
    const upload = state.datasets[pick];
    const known = keys.has(upload) && (await read({ key: keys.get(upload), name: upload.reading.name }, choices));
    if (known && !known.missing) return known;
    const file = await svdash.storage.file(pick);
    if (!file) return { error: "The browser no longer has this file. Upload it again to read it another way." };
    const reply = await read(file, choices);
    if (reply.key) keys.set(upload, reply.key);
    return reply;
  }

  /** @type {(pick: string, choices: Json, span?: string[]) => Promise<boolean>} */
  async function readAgain(pick, choices, span) {
    const upload = state.datasets[pick];
    if (!upload) return false;
    svdash.notify(`Reading ${upload.reading.name}…`, "read", "empty");
    const { error, reading, packed } = await readKept(pick, choices);
    svdash.notify(error ? `${upload.reading.name}: ${error} Nothing was changed.` : "", "read");
    if (error || state.datasets[pick] !== upload) {
      svdash.picker.show(state.pick);
      svdash.upload.showControls();
      return false;
    }
    Object.assign(upload, { reading, packed, choices });
    // The file's range stays, unless the new series lies outside it.
    return (await svdash.data.choose(pick, span)) || svdash.data.choose(pick, ["", ""]);
  }

  /** @type {(name: string, upload: Json) => string[][]} */
  function optionsFor(name, { reading, packed }) {
    const named = Object.entries(svdash.settings.readingControls[name]);
    if (name === "date_order") return reading.date_order ? named : [];
    if (name === "newest_first") return packed.days ? [] : named;
    if (name === "periods_per_year") {
      const found = String(reading.periods_per_year);
      return [...new Map([[found, `${found} a year`], ...named])].sort(([a], [b]) => Number(b) - Number(a));
    }
    return reading.choices[`${name}s`]?.map((/** @type {string} */ value) => [value, value]) ?? named;
  }

  svdash.upload = {
    readAgain: (pick, choices, span) => inTurn(() => readAgain(pick, choices, span)),

    // The new reading is taken only if its returns are the stored ones, to which the user's fits belong.
    async completeStored() {
      const { upload } = state.datasets;
      const file = upload?.incomplete && (await svdash.storage.file("upload"));
      if (!file) return;
      const { reading, packed, series, unanswered } = await read(file, upload.choices, "series");
      if (["returns", "days", "periods_per_year"].every((key) => packed?.[key] === upload.packed[key])) Object.assign(upload, { reading, packed });
      Object.assign(upload, { series, bytes: bytesIn(file), incomplete: Boolean(unanswered) });
    },

    showControls() {
      const upload = state.datasets[state.pick]?.choices && state.datasets[state.pick];
      for (const name of Object.keys(svdash.settings.readingControls)) {
        const options = upload ? optionsFor(name, upload) : [];
        const value = String(upload?.reading[name] ?? "");
        svdash.element(`read-${name}-field`).hidden = options.length < 2;
        // Tickers that follow one another in time are read as one series, with none chosen.
        svdash.offer(`read-${name}`, value ? options : [["", "All"], ...options], value);
      }
    },
  };

  svdash.on.readingChanged = (id, value) => {
    const { pick } = state;
    const name = id.replace("read-", "");
    inTurn(() => {
      const choices = { ...state.datasets[pick]?.choices, [name]: value };
      for (const other of VOIDS[name] ?? []) delete choices[other];
      return readAgain(pick, choices);
    });
  };

  svdash.on.uploaded = (id, contents) => {
    if (!contents?.length) return;
    const names = [svdash.propsOf(id).filename].flat();
    const files = [contents].flat().map((content, place) => ({ contents: content, name: names[place] }));
    svdash.put(id, { contents: null }); // else the same file again would be no change
    inTurn(() => addAll(files, id === "open-fit" ? "fit" : "series"));
  };

  /** @type {(files: File[], target: Element) => string} */
  function objectionTo(files, target) {
    const { maxFileBytes, maxFiles, maxTotalBytes } = svdash.settings;
    const large = files.find((file) => file.size > maxFileBytes);
    const total = files.reduce((sum, file) => sum + file.size, 0);
    if (!target.closest("#upload, #open-fit")) return "Drop the file on the Upload button.";
    if (files.length > 1 && target.closest("#open-fit")) return "Open one saved fit at a time.";
    if (large) return `${large.name} has ${megabytes(large.size)}, and the limit is ${megabytes(maxFileBytes)}. Keep only the date and price columns, or zip the file.`;
    if (files.length <= maxFiles && total <= maxTotalBytes) return "";
    return `These are ${files.length} files of ${megabytes(total)}, and the page keeps up to ${maxFiles}, of ${megabytes(maxTotalBytes)} in all. Choose fewer, or zip them into one file.`;
  }

  // Dash would turn these down without a word, or first load all of a huge file into memory.
  /** @param {any} event */
  function screen(event) {
    const files = [...((event.dataTransfer ?? event.target).files ?? [])];
    const objection = files.length && objectionTo(files, event.target);
    if (!objection) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    svdash.notify(`${objection} Nothing was changed.`, "read");
    if (event.type === "change") event.target.value = "";
  }
  for (const type of ["change", "drop"]) window.addEventListener(type, screen, true);
})();
