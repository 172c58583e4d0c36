// Keeps this tab's data and results through a reload. IndexedDB, since a series can outgrow sessionStorage.
"use strict";

(() => {
  const { state } = svdash;
  const FORMAT = 1;
  const TABLES = ["tabs", "files"];
  const KEEP_MILLISECONDS = 7 * 24 * 3600 * 1000;
  const UNSAVED = "This browser would not store your data, so a reload will lose them. Download what you need.";
  let lastFile = null;

  const done = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = request.oncomplete = () => resolve(request.result);
      request.onerror = request.onabort = () => reject(request.error);
    });

  async function copy(db, from, to) {
    const transaction = db.transaction(TABLES, "readwrite");
    for (const table of TABLES.map((name) => transaction.objectStore(name))) {
      table.get(from).onsuccess = ({ target: { result } }) => result && table.put(result, to);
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

  const get = (table) =>
    connection.then((db) => done(db.transaction(table).objectStore(table).get(sessionStorage.svdashTab))).catch(() => null);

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
    transaction.objectStore("tabs").openCursor().onsuccess = ({ target: { result: cursor } }) => {
      if (cursor && cursor.key !== sessionStorage.svdashTab && Date.now() - cursor.value.savedAt > KEEP_MILLISECONDS) {
        transaction.objectStore("files").delete(cursor.key);
        cursor.delete();
      }
      cursor?.continue();
    };
  }

  svdash.storage = {
    async load() {
      const saved = await get("tabs");
      setTimeout(() => forgetOldTabs().catch(() => {}), 5000);
      return saved?.format === FORMAT ? saved : null;
    },
    save() {
      const { pick, datasets, fits, comparison } = state;
      const form = { options: svdash.options.read(), working: svdash.jobs.working() };
      return set("tabs", { format: FORMAT, savedAt: Date.now(), pick, datasets, fits, comparison, ...form });
    },
    file: async () => lastFile ?? get("files"),
    saveFile: (file) => file !== lastFile && set("files", (lastFile = file)),
  };
})();
