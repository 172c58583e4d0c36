// Keeps this tab's state through a reload. IndexedDB, since a series can outgrow sessionStorage.
import { notify } from "./dom.js";
import { FORMAT, migrated } from "./migrations.js";
import { same } from "./state.js";
import { state } from "./store.js";

const TABLES = ["tabs", "files"];
const KEEP_MILLISECONDS = 7 * 24 * 3600 * 1000;
const UNSAVED = "This browser would not store your data, so a reload will lose them. Download what you need.";
/** By pick: the files that the database has not taken, yet or at all. @type {Map<string, Json>} */
const unstored = new Map();
const DATASETS = "/datasets";
/** @type {unknown} */
let storedDatasets = null;
let hasWarned = false;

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

/** @type {(table: string, suffix?: string) => Promise<any>} */
const get = (table, suffix = "") =>
  connection.then((db) => done(db.transaction(table).objectStore(table).get(sessionStorage.svdashTab + suffix))).catch(() => null);

/** Writes all or nothing, and gives whether it worked. A null deletes.
 * @type {(...records: [table: string, suffix: string, value: unknown][]) => Promise<boolean>} */
async function set(...records) {
  try {
    const transaction = (await connection).transaction(TABLES, "readwrite");
    for (const [table, suffix, value] of records) {
      if (value) transaction.objectStore(table).put(value, sessionStorage.svdashTab + suffix);
      else transaction.objectStore(table).delete(sessionStorage.svdashTab + suffix);
    }
    transaction.commit();
    await done(transaction);
    return true;
  } catch {
    const isWorthKeeping = Object.keys(state.datasets).length || Object.values(state.series).some(({ fits }) => fits.length);
    if (isWorthKeeping && !hasWarned) notify(UNSAVED, "storage", "caution");
    hasWarned ||= Boolean(isWorthKeeping);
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

/** @returns {Promise<{state: State, running: string[]} | null>} */
export async function load() {
  const [record, datasets] = await Promise.all([get("tabs"), get("files", DATASETS)]);
  setTimeout(() => forgetOldTabs().catch(() => {}), 5000);
  return migrated(record, datasets ?? []);
}

/** The datasets can be large and seldom change, so they have a record of their own.
 * @type {(saved: State, running: string[]) => Promise<void>} */
export async function save({ datasets, outside, ...rest }, running) {
  const both = [datasets, outside?.datasets];
  const record = { format: FORMAT, savedAt: Date.now(), running, state: { ...rest, outside: outside && { ...outside, datasets: {} } } };
  /** @type {[string, string, unknown][]} */
  const large = same(both, storedDatasets) ? [] : [["files", DATASETS, both]];
  storedDatasets = both;
  if (!(await set(["tabs", "", record], ...large))) storedDatasets = null;
}

/** An upload as it came, for reading it another way. @type {(pick: string) => Promise<Json | null>} */
export const file = async (pick) => unstored.get(pick) ?? get("files", suffixOf(pick));

/** @type {(pick: string, upload: Json | null) => Promise<void>} */
export async function saveFile(pick, upload) {
  if (upload) unstored.set(pick, upload);
  if ((await set(["files", suffixOf(pick), upload])) || !upload) unstored.delete(pick);
}
