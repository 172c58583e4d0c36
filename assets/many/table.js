// What Compare series draws in the browser: the series to choose from, and the table of fits. Text is set as text.
import { actions, element, make, write } from "../core/dom.js";
import { control, settings } from "../core/state.js";
import { change, state, watch } from "../core/store.js";
import { onTabReply } from "../core/tabs.js";
import { offeredBy } from "../data/series.js";
import { choiceKey, isChosen, withMany } from "./batch.js";

/** A longer table scrolls in its own box, so that the plots stay within reach. */
const MOST_ROWS_IN_FULL = 15;
/** How near to a dot a click must be, and the move from which it is a drag. */
const [REACH_PIXELS, DRAG_PIXELS] = [20, 8];

/** By group's title. A file with several series is a group of its own. @returns {[string, OfferedSeries[], string?][]} */
function groups() {
  const files = Object.keys(state.datasets).map((pick) => offeredBy(state, pick));
  /** @type {[string, OfferedSeries[], string?][]} */
  const all = [
    ["Your series", files.filter((series) => series.length === 1).flat()],
    ...files.filter((series) => series.length > 1).map((series) => /** @type {[string, OfferedSeries[], string]} */ ([state.datasets[series[0].pick].reading.name, series, series[0].pick])),
    ["Samples", Object.keys(settings.picks).flatMap((pick) => offeredBy(state, pick))],
  ];
  return all.filter(([, series]) => series.length);
}

/** @type {(label: string, series: OfferedSeries[]) => HTMLElement} */
function checkbox(label, series) {
  const box = make("input", { type: "checkbox", series });
  const choices = () => Object.fromEntries(series.map((one) => [choiceKey(state, one), box.checked]));
  box.onchange = () => change(withMany, { chosen: { ...state.many.chosen, ...choices() } });
  return make("label", {}, box, label);
}

/** @type {(pick: string) => HTMLElement[]} */
function remover(pick) {
  if (!(pick in state.datasets)) return [];
  const ariaLabel = `Remove ${state.datasets[pick].reading.name}`;
  return [make("button", { type: "button", className: "quiet", ariaLabel, title: ariaLabel, dataset: { action: "removeData", value: pick } }, "×")];
}

watch((now) => now.view === "many" && now.datasets, (isInView) => {
  if (!isInView) return;
  element("many-chooser").open = !state.many.batches.series;
  const fieldsets = groups().map(([title, series, file]) => {
    const items = series.map((one) => make("span", {}, checkbox((file && one.name) || one.label, [one]), ...(file ? [] : remover(one.pick))));
    return make("fieldset", {}, make("legend", {}, checkbox(file ? `${title}, ${series.length} series` : title, series), ...(file ? remover(file) : [])), make("div", {}, ...items));
  });
  element("many-series").replaceChildren(...fieldsets);
});

watch((now) => now.view === "many" && [now.datasets, now.many.chosen], (isInView) => {
  if (!isInView) return;
  const chosen = (/** @type {OfferedSeries} */ one) => isChosen(state, one);
  for (const box of element("many-series").querySelectorAll("input")) {
    box.checked = box.series.every(chosen);
    box.indeterminate = !box.checked && box.series.some(chosen);
  }
  const series = groups().flatMap(([, members]) => members);
  write("many-chosen", `Series to fit: ${series.filter(chosen).length} of ${series.length}`);
});

watch((now) => control(now, "many-mode") === "windows", (isWindows) => {
  element("many-windows").hidden = !isWindows;
  element("many-chooser").hidden = isWindows;
});

/** @type {(column: string[]) => HTMLElement} */
function heading([key, title, unit]) {
  const { sort, descending } = state.many.sort ?? {};
  const button = make("button", { type: "button", dataset: { action: "sortMany", value: key } }, title, make("small", {}, unit));
  return make("th", { scope: "col", ariaSort: key === sort ? (descending ? "descending" : "ascending") : null }, button);
}

/** @type {(row: Json, width: number) => HTMLElement} */
function tableRow({ number, name, about = "", cells, words, tone }, width) {
  const opener = make("button", { type: "button", title: name, dataset: { action: "openRow", value: number } }, name);
  /** @type {(cell: string[]) => HTMLElement} */
  const filled = ([text, under, className, title = ""]) => make("td", { className, title }, text, make("small", {}, under));
  const rest = cells?.map(filled) ?? [make("td", { colSpan: width - 1, className: `words ${tone}` }, words)];
  return make("tr", {}, make("th", { scope: "row" }, opener, make("small", {}, about)), ...rest);
}

onTabReply.many = ({ table }) => {
  const holder = element("many-table");
  element("many-fits").hidden = !table;
  if (!table) return holder.replaceChildren();
  write("many-title", table.title);
  const focused = holder.querySelector("button:focus")?.dataset;
  const rows = table.rows.map((/** @type {Json} */ row) => tableRow(row, table.columns.length));
  const isLong = holder.classList.toggle("long", rows.length > MOST_ROWS_IN_FULL);
  write("many-length", isLong ? `Scroll the table for all its ${rows.length.toLocaleString("en")} rows. ` : "");
  holder.replaceChildren(make("table", {}, make("thead", {}, make("tr", {}, ...table.columns.map(heading))), make("tbody", {}, ...rows)));
  if (focused) holder.querySelector(`[data-action="${focused.action}"][data-value="${focused.value}"]`)?.focus({ preventScroll: true });
};

actions.sortMany = (column) => {
  const { sort, descending } = state.many.sort ?? {};
  change(withMany, { sort: { sort: column, descending: sort === column && !descending } });
};

/** The row of the dot nearest to the pointer, if one is within reach. @type {(event: PointerEvent) => number | undefined} */
function rowAt({ target, clientX, clientY }) {
  const plot = target instanceof Element ? target.closest(".many-plots .js-plotly-plot") : null;
  let [nearest, row] = [REACH_PIXELS, undefined];
  for (const dot of plot?.querySelectorAll(".scatterlayer .point") ?? []) {
    const { x, y, width, height } = dot.getBoundingClientRect();
    const distance = Math.hypot(x + width / 2 - clientX, y + height / 2 - clientY);
    if (distance < nearest) [nearest, row] = [distance, /** @type {any} */ (dot).__data__.data]; // its customdata
  }
  return row;
}

// Plotly's own click is lost if a new row or answer redraws the plot between the press and the release.
/** @type {{row?: number, x: number, y: number}} */
let pressed = { x: 0, y: 0 };
document.addEventListener("pointerdown", (event) => (pressed = { row: event.button ? undefined : rowAt(event), x: event.clientX, y: event.clientY }), true);
document.addEventListener("pointerup", ({ clientX, clientY }) => {
  if (pressed.row !== undefined && Math.hypot(clientX - pressed.x, clientY - pressed.y) < DRAG_PIXELS) actions.openRow(String(pressed.row));
  pressed.row = undefined;
}, true);
