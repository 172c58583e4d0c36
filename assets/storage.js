// @ts-check
// Keeps this tab's data and results through a reload. IndexedDB, since a series can outgrow sessionStorage.
"use strict";

(() => {
  const { state } = svdash;
  const FORMAT = 3;
  /** By format: how to bring a record to the next one. @type {Record<number, (saved: Json) => Json>} */
  const MIGRATIONS = {
    1: ({ comparison, ...saved }) => ({ ...saved, results: comparison ? { compare: comparison } : {}, kept: {} }),
    // The upload was stored without its highs and lows, so upload.js reads its file once more.
    2: ({ datasets: { upload, ...others }, ...saved }) => ({ ...saved, datasets: { ...others, ...(upload && { upload: { ...upload, incomplete: true } }) } }),
  };
  const TABLES = ["tabs", "files"];
  const KEEP_MILLISECONDS = 7 * 24 * 3600 * 1000;
  const UNSAVED = "This browser would not store your data, so a reload will lose them. Download what you need.";
  /** @type {Json | null} */
  let lastFile = null;

  /** @type {(request: any) => Promise<any>} */
  const done = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = request.oncomplete = () => resolve(request.result);
      request.onerror = request.onabort = () => reject(request.error);
    });

  /** @type {(db: IDBDatabase, from: string, to: string) => Promise<void>} */
  async function copy(db, from, to) {
    const transaction = db.transaction(TABLES, "readwrite");
    for (const table of TABLES.map((name) => transaction.objectStore(name))) {
      const request = table.get(from);
      request.onsuccess = () => request.result && table.put(request.result, to);
    }
    await done(transaction);
  }

  // A duplicated tab inherits the original's key, marked as in use. It goes on with a copy of its own.
  const connection = (async () => {
    const { svdashTab: inherited, svdashInUse: duplicated } = sessionStorage;
    if (!inherited || duplicated) sessionStorage.svdashTab = crypto.getRandomValues(new Uint32Array(4)).join("-");
    sessionStorage.svdashInUse = "1";
    addEventListener("pageshow", () => (sessionStorage.svdashInUse = "1"));
    addEventListener("pagehide", () => sessionStorage.removeItem("svdashInUse"));
    const request = indexedDB.open("svdash", 1);
    request.onupgradeneeded = () => TABLES.forEach((name) => request.result.createObjectStore(name));
    const db = await done(request);
    if (inherited && duplicated) await copy(db, inherited, sessionStorage.svdashTab);
    return db;
  })();
  connection.catch(() => {}); // reported when there is something to lose

  /** @type {(table: string) => Promise<Json | null>} */
  const get = (table) =>
    connection.then((db) => done(db.transaction(table).objectStore(table).get(sessionStorage.svdashTab))).catch(() => null);

  /** @type {(table: string, value: Json) => Promise<void>} */
  async function set(table, value) {
    try {
      const transaction = (await connection).transaction(table, "readwrite");
      transaction.objectStore(table).put(value, sessionStorage.svdashTab);
      transaction.commit();
      await done(transaction);
    } catch {
      if (state.fits.length || Object.keys(state.datasets).length) svdash.notify(UNSAVED, "storage", "caution");
    }
  }

  async function forgetOldTabs() {
    const transaction = (await connection).transaction(TABLES, "readwrite");
    const request = transaction.objectStore("tabs").openCursor();
    request.onsuccess = () => {
      const cursor = request.result;
      if (cursor && cursor.key !== sessionStorage.svdashTab && Date.now() - cursor.value.savedAt > KEEP_MILLISECONDS) {
        transaction.objectStore("files").delete(cursor.key);
        cursor.delete();
      }
      cursor?.continue();
    };
  }

  svdash.storage = {
    async load() {
      let saved = await get("tabs");
      while (saved && saved.format in MIGRATIONS) saved = { ...MIGRATIONS[saved.format](saved), format: saved.format + 1 };
      setTimeout(() => forgetOldTabs().catch(() => {}), 5000);
      return saved?.format === FORMAT ? saved : null;
    },
    save() {
      const { pick, datasets, fits, results, kept } = state;
      const form = { options: svdash.options.read(), working: svdash.jobs.working() };
      return set("tabs", { format: FORMAT, savedAt: Date.now(), pick, datasets, fits, results, kept, ...form });
    },
    file: async () => lastFile ?? get("files"),
    saveFile: (file) => file !== lastFile && set("files", (lastFile = file)),
  };
})();
