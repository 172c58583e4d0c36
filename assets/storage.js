// @ts-check
// Keeps this tab's data and results through a reload. IndexedDB, since a series can outgrow sessionStorage.
"use strict";

(() => {
  const { state } = svdash;
  const FORMAT = 3;
  /** By format: how to bring a record to the next one. @type {Record<number, (saved: Json) => Json>} */
  const MIGRATIONS = {
    1: ({ comparison, ...saved }) => ({ ...saved, results: comparison ? { compare: comparison } : {}, kept: {} }),
    // The upload was stored without its highs and lows or its file's other series, so upload.js reads the file once more.
    2: ({ datasets: { upload, ...others }, ...saved }) => ({ ...saved, datasets: { ...others, ...(upload && { upload: { ...upload, incomplete: true } }) } }),
  };
  const TABLES = ["tabs", "files"];
  const KEEP_MILLISECONDS = 7 * 24 * 3600 * 1000;
  const UNSAVED = "This browser would not store your data, so a reload will lose them. Download what you need.";
  /** By pick: the files that the database has not taken, yet or at all. @type {Map<string, Json>} */
  const unstored = new Map();

  /** A file's key is its tab's with this after it. @type {(pick: string) => string} */
  const suffixOf = (pick) => (pick === "upload" ? "" : `/${pick}`);
  /** @type {(tab: IDBValidKey) => IDBKeyRange} */
  const keysOf = (tab) => IDBKeyRange.bound(tab, `${tab}/\uffff`);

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
      const request = table.openCursor(keysOf(from));
      request.onsuccess = () => {
        const cursor = request.result;
        if (cursor) table.put(cursor.value, String(cursor.key).replace(from, to));
        cursor?.continue();
      };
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

  /** @type {(table: string, suffix?: string) => Promise<Json | null>} */
  const get = (table, suffix = "") =>
    connection.then((db) => done(db.transaction(table).objectStore(table).get(sessionStorage.svdashTab + suffix))).catch(() => null);

  /** Null deletes. Gives whether it worked. @type {(table: string, value: Json | null, suffix?: string) => Promise<boolean>} */
  async function set(table, value, suffix = "") {
    try {
      const transaction = (await connection).transaction(table, "readwrite");
      const key = sessionStorage.svdashTab + suffix;
      if (value) transaction.objectStore(table).put(value, key);
      else transaction.objectStore(table).delete(key);
      transaction.commit();
      await done(transaction);
      return true;
    } catch {
      if (state.fits.length || Object.keys(state.datasets).length) svdash.notify(UNSAVED, "storage", "caution");
      return false;
    }
  }

  async function forgetOldTabs() {
    const transaction = (await connection).transaction(TABLES, "readwrite");
    const request = transaction.objectStore("tabs").openCursor();
    request.onsuccess = () => {
      const cursor = request.result;
      if (cursor && cursor.key !== sessionStorage.svdashTab && Date.now() - cursor.value.savedAt > KEEP_MILLISECONDS) {
        transaction.objectStore("files").delete(keysOf(cursor.key));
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
    async save() {
      const { pick, datasets, fits, results, kept } = state;
      const form = { options: svdash.options.read(), working: svdash.jobs.working() };
      await set("tabs", { format: FORMAT, savedAt: Date.now(), pick, datasets, fits, results, kept, ...form });
    },
    file: async (pick) => unstored.get(pick) ?? get("files", suffixOf(pick)),
    async saveFile(pick, file) {
      if (file) unstored.set(pick, file);
      if ((await set("files", file, suffixOf(pick))) || !file) unstored.delete(pick);
    },
  };
})();
