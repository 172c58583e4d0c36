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
  if (kind !== "html") return fetchFile(kind, { shown: shownFit(state) });
  const questions = tabs.filter(([, tab]) => tab.inReport).map(([key]) => [key, tabQuestion(state, key)]);
  notify("Writing the report…", "download", "empty");
  return fetchFile(kind, { ...table(state), tabs: Object.fromEntries(questions) });
};

actions.downloadPosterior = (kind) => fetchFile(kind, { shown: posteriorOnShow() });

// On white and in the light theme's colours, whatever the page shows, as papers and slides want it.
actions.saveChart = async (file) => {
  const [name, format] = file.split(".");
  const { data, layout } = plotOf(name);
  const figure = { data, layout: { ...layout, paper_bgcolor: "white", plot_bgcolor: "white" } };
  const href = await window.Plotly.toImage(figure, { format, width: 800, height: 520, scale: format === "png" ? 2 : 1 });
  const series = selectionOf(state)?.name.replace(/\.\w+$/, "").match(/[\p{L}\p{N}]+/gu) ?? [];
  make("a", { href, download: `${["svdash", name, ...series].join("-").slice(0, 80)}.${format}` }).click();
};
