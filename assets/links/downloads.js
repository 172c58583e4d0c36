// Files to take away: pictures are made here, and the rest by the server.
import { actions, make, notify, plotOf } from "../core/dom.js";
import { ask } from "../core/questions.js";
import { selectionOf, seriesOf, settings } from "../core/state.js";
import { state } from "../core/store.js";
import { tabQuestion } from "../core/tabs.js";
import { shownFit } from "../fit/fits.js";
import { posteriorOnShow, table } from "../fit/table.js";

/** @type {(kind: string, about: Json) => Promise<void>} */
async function fetchFile(kind, about) {
  const { error = "" } = await ask("download", { ...about, selection: selectionOf(state), kind });
  notify(error, "download");
}

actions.download = (kind) => {
  const tabs = Object.entries(settings.tabs);
  const owner = tabs.find(([, tab]) => tab.downloads.includes(kind))?.[0];
  if (owner) return fetchFile(kind, { ...tabQuestion(state, owner), file: seriesOf(state).results[owner]?.result.files?.[kind] });
  if (kind === "tex") return fetchFile(kind, { ...table(state) });
  if (kind !== "html") return fetchFile(kind, { shown: shownFit(state) });
  const questions = tabs.filter(([, tab]) => tab.inReport).map(([key]) => [key, tabQuestion(state, key)]);
  notify("Writing the report…", "download", "empty");
  return fetchFile(kind, { ...table(state), tabs: Object.fromEntries(questions) });
};

actions.downloadPosterior = (kind) => fetchFile(kind, { shown: posteriorOnShow() });

/** Plotly reads tags and formulas in a text. @param {string} text */
const asText = (text) => text.replace(/[&<>$]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** As papers and slides want it: on white, with a title, and with each line that shows under its full name. A
 * figure's `meta` has those names. @param {HTMLElement & {data: Json[], layout: Json}} plot */
function forPrint(plot) {
  const { subtitle, names = {} } = plot.layout.meta ?? {};
  const shown = plot.data.filter(({ visible = true, name }) => visible === true && names[name] !== null);
  /** @type {Json[]} */
  const data = shown.map((trace) => ({ ...trace, name: names[trace.name] ?? trace.name }));
  const words = [...(plot.closest(".card")?.querySelector("h2")?.childNodes ?? [])].map((part) => part.textContent?.trim());
  const title = { text: asText([...words, subtitle].filter(Boolean).join(", ")), x: 0.5, y: 1, yanchor: "top", pad: { t: 14 }, font: { size: 16 } };
  const { margin = {}, legend, shapes } = plot.layout;
  const layout = { ...plot.layout, paper_bgcolor: "white", plot_bgcolor: "white", title, margin: { ...margin, t: (margin.t ?? 30) + 40 } };
  if (!subtitle) return { data, layout, height: 560 };
  // Full names are long, so they go under the chart, one to a line.
  const below = { font: legend.font, x: 0, y: 0, yref: "container", yanchor: "bottom", traceorder: "normal", tracegroupgap: 0 };
  const rows = data.filter((trace) => trace.showlegend !== false && !trace.legend).length + Math.min(shapes?.length ?? 0, 1);
  const named = shapes?.map((/** @type {Json} */ shape, /** @type {number} */ place) => ({ ...shape, showlegend: !place }));
  return { data, layout: { ...layout, legend: below, shapes: named, margin: { ...margin, t: 50 } }, height: 500 + 20 * rows };
}

actions.saveChart = async (file) => {
  const [name, format] = file.split(".");
  const { height, ...figure } = forPrint(plotOf(name));
  const href = await window.Plotly.toImage(figure, { format, width: 800, height, scale: format === "png" ? 2 : 1 });
  const series = selectionOf(state)?.name.replace(/\.\w+$/, "").match(/[\p{L}\p{N}]+/gu) ?? [];
  make("a", { href, download: `${["svdash", name, ...series].join("-").slice(0, 80)}.${format}` }).click();
};
