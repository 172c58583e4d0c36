// Keeps this tab's data and results through a reload. IndexedDB, since a series can outgrow sessionStorage.
"use strict";

(() => {
  const { state } = svdash;
  const FORMAT = 1;
  const KEEP_MILLISECONDS = 7 * 24 * 3600 * 1000;
  const UNSAVED = "This browser would not store your data, so a reload will lose them. Download what you need.";
  let lastFile = null;

  const done = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = request.oncomplete = () => resolve(request.result);
      request.onerror = request.onabort = () => reject(request.error);
    });

  const connection = (async () => {
    sessionStorage.svdashTab ??= crypto.getRandomValues(new Uint32Array(4)).join("-");
    const request = indexedDB.open("svdash", 1);
    request.onupgradeneeded = () => ["tabs", "files"].forEach((name) => request.result.createObjectStore(name));
    return done(request);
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
    const transaction = (await connection).transaction(["tabs", "files"], "readwrite");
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
