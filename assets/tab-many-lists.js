// @ts-check
// What the Many tab draws in the browser: the series to choose from, and the table of fits. Text is set as text.
"use strict";

(() => {
  const { state } = svdash;
  /** A longer table scrolls in its own box, so that the plots stay within reach. */
  const MOST_ROWS_IN_FULL = 15;
  /** How near to a dot a click must be, and the move from which it is a drag. */
  const [REACH_PIXELS, DRAG_PIXELS] = [20, 8];
  /** What the chooser was last built from. */
  let listed = "";

  /** @type {(tag: string, properties?: Json, ...children: (Node | string)[]) => any} */
  function make(tag, { dataset, ...properties } = {}, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    Object.assign(element.dataset, dataset);
    element.append(...children);
    return element;
  }

  /** @type {(series: OfferedSeries) => string} */
  const keyOf = ({ pick, name }) => `${state.datasets[pick]?.reading.name ?? pick}/${name}`;
  const picks = () => [...Object.keys(state.datasets), ...Object.keys(svdash.settings.picks)];

  /** Until the user says otherwise: the user's own series, or the whole samples while there are none.
   * @type {(series: OfferedSeries) => boolean} */
  function isChosen(series) {
    const usually = series.pick in state.datasets || (!Object.keys(state.datasets).length && !svdash.settings.picks[series.pick].span[0]);
    return svdash.many.kept().chosen[keyOf(series)] ?? usually;
  }

  /** By group's title. A file with several series is a group of its own. @returns {[string, OfferedSeries[], string?][]} */
  function groups() {
    const files = Object.keys(state.datasets).map(svdash.picker.seriesOf);
    /** @type {[string, OfferedSeries[], string?][]} */
    const all = [
      ["Your series", files.filter((series) => series.length === 1).flat()],
      ...files.filter((series) => series.length > 1).map((series) => /** @type {[string, OfferedSeries[], string]} */ ([state.datasets[series[0].pick].reading.name, series, series[0].pick])),
      ["Samples", Object.keys(svdash.settings.picks).flatMap(svdash.picker.seriesOf)],
    ];
    return all.filter(([, series]) => series.length);
  }

  /** @type {(label: string, series: OfferedSeries[]) => HTMLElement} */
  function checkbox(label, series) {
    const box = make("input", { type: "checkbox", series });
    box.onchange = () => {
      for (const one of series) svdash.many.kept().chosen[keyOf(one)] = box.checked;
      svdash.storage.save();
      svdash.refresh();
    };
    return make("label", {}, box, label);
  }

  /** @type {(pick: string) => HTMLElement[]} */
  function remover(pick) {
    if (!(pick in state.datasets)) return [];
    const ariaLabel = `Remove ${state.datasets[pick].reading.name}`;
    return [make("button", { type: "button", className: "quiet", ariaLabel, title: ariaLabel, dataset: { action: "removeData", value: pick } }, "×")];
  }

  function showChooser() {
    const all = groups();
    const list = svdash.element("many-series");
    const signature = JSON.stringify(all.map(([, series]) => series.map(({ pick, label }) => [pick, label])));
    if (signature !== listed) {
      listed = signature;
      svdash.element("many-chooser").open = !svdash.many.kept().batches.series || list.children.length > 0;
      const fieldsets = all.map(([title, series, file]) => {
        const items = series.map((one) => make("span", {}, checkbox((file && one.name) || one.label, [one]), ...(file ? [] : remover(one.pick))));
        return make("fieldset", {}, make("legend", {}, checkbox(file ? `${title}, ${series.length} series` : title, series), ...(file ? remover(file) : [])), make("div", {}, ...items));
      });
      list.replaceChildren(...fieldsets);
    }
    for (const box of list.querySelectorAll("input")) {
      box.checked = box.series.every(isChosen);
      box.indeterminate = !box.checked && box.series.some(isChosen);
    }
    const series = all.flatMap(([, members]) => members);
    svdash.write("many-chosen", `Series to fit: ${series.filter(isChosen).length} of ${series.length}`);
  }

  /** @type {(column: string[]) => HTMLElement} */
  function heading([key, title, unit]) {
    const { sort, descending } = svdash.many.kept().sort ?? {};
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

  svdash.answered.many = ({ table }) => {
    const holder = svdash.element("many-table");
    svdash.element("many-fits").hidden = !table;
    if (!table) return holder.replaceChildren();
    svdash.write("many-title", table.title);
    const focused = holder.querySelector("button:focus")?.dataset;
    const rows = table.rows.map((/** @type {Json} */ row) => tableRow(row, table.columns.length));
    const isLong = holder.classList.toggle("long", rows.length > MOST_ROWS_IN_FULL);
    svdash.write("many-length", isLong ? `Scroll the table for all its ${rows.length.toLocaleString("en")} rows. ` : "");
    holder.replaceChildren(make("table", {}, make("thead", {}, make("tr", {}, ...table.columns.map(heading))), make("tbody", {}, ...rows)));
    if (focused) holder.querySelector(`[data-action="${focused.action}"][data-value="${focused.value}"]`)?.focus({ preventScroll: true });
  };

  svdash.actions.sortMany = (column) => {
    const kept = svdash.many.kept();
    kept.sort = { sort: column, descending: kept.sort?.sort === column && !kept.sort.descending };
    svdash.storage.save();
    svdash.refresh();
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
    if (pressed.row !== undefined && Math.hypot(clientX - pressed.x, clientY - pressed.y) < DRAG_PIXELS) svdash.actions.openRow(String(pressed.row));
    pressed.row = undefined;
  }, true);

  svdash.many = { ...svdash.many, showChooser, chosen: () => picks().flatMap(svdash.picker.seriesOf).filter(isChosen) };
})();
