// @ts-check
// Uploads, and reading the same file again in another way.
"use strict";

(() => {
  const { state } = svdash;
  // A new choice on the left voids the earlier choices on the right.
  /** @type {Record<string, string[]>} */
  const VOIDS = { sheet: ["ticker", "column", "kind", "date_order"], column: ["kind"] };
  let rereading = Promise.resolve();

  /** @type {(file: Json, choices: Json, expect?: string) => Promise<void>} */
  async function read(file, choices, expect) {
    svdash.notify(`Reading ${file.name}…`, "read", "empty");
    const reply = await svdash.ask("read", { ...file, choices, expect });
    svdash.put("read-request", { data: null }); // frees the file's bytes
    svdash.notify(reply.error ? `${file.name}: ${reply.error} Nothing was changed.` : "", "read");
    if (reply.error) return svdash.upload.showControls();
    if (reply.fit) return svdash.fits.open(reply.fit);
    const span = expect ? undefined : state.datasets.upload.span; // a new reading of the same file keeps its range
    state.datasets.upload = { reading: reply.reading, packed: reply.packed, choices, span };
    svdash.storage.saveFile(file);
    if (!(await svdash.data.choose("upload")) && span) await svdash.data.choose("upload", ["", ""]);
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
    // The new reading is taken only if its returns are the stored ones, to which the user's fits belong.
    async completeStored() {
      const { upload } = state.datasets;
      const file = upload?.incomplete && (await svdash.storage.file());
      if (!file) return;
      const { reading, packed, unanswered } = await svdash.ask("read", { ...file, choices: upload.choices, expect: "series" });
      svdash.put("read-request", { data: null });
      if (["returns", "days", "periods_per_year"].every((key) => packed?.[key] === upload.packed[key])) Object.assign(upload, { reading, packed });
      upload.incomplete = Boolean(unanswered);
    },

    showControls() {
      const upload = state.pick === "upload" ? state.datasets.upload : null;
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
    const name = id.replace("read-", "");
    // In turn, so that a second change builds on the first.
    rereading = rereading.then(async () => {
      const choices = { ...state.datasets.upload.choices, [name]: value };
      for (const other of VOIDS[name] ?? []) delete choices[other];
      const file = await svdash.storage.file();
      if (file) await read(file, choices);
      else svdash.notify("The browser no longer has this file. Upload it again to read it another way.");
    });
  };

  svdash.on.uploaded = (id, contents) => {
    if (!contents) return;
    const file = { contents, name: svdash.propsOf(id).filename };
    svdash.put(id, { contents: null }); // else the same file again would be no change
    read(file, {}, id === "open-fit" ? "fit" : "series");
  };

  // Dash would turn these down without a word, or first load all of a huge file into memory.
  /** @param {any} event */
  function screen(event) {
    const files = (event.dataTransfer ?? event.target).files;
    if (!files?.length) return;
    const limit = svdash.settings.maxFileBytes;
    const megabytes = (/** @type {number} */ bytes) => `${Number((bytes / 2 ** 20).toFixed(1))} MB`;
    let objection = "";
    if (!event.target.closest("#upload, #open-fit")) objection = "Drop the file on the Upload button.";
    else if (files.length > 1) objection = "Upload one file at a time.";
    else if (files[0].size > limit) {
      objection = `${files[0].name} has ${megabytes(files[0].size)}, and the limit is ${megabytes(limit)}. Keep only the date and price columns, or zip the file.`;
    }
    if (!objection) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    svdash.notify(`${objection} Nothing was changed.`, "read");
    if (event.type === "change") event.target.value = "";
  }
  for (const type of ["change", "drop"]) window.addEventListener(type, screen, true);
})();
