// @ts-check
// Files to take away: pictures are made here, and the rest by the server.
"use strict";

(() => {
  /** @type {(kind: string, about: Json) => Promise<void>} */
  async function fetchFile(kind, about) {
    const reply = await svdash.data.ask("download", { ...about, selection: svdash.state.selection, kind });
    svdash.notify(reply.error ?? "", "download");
  }

  svdash.actions.download = async (kind) => {
    const tabs = Object.entries(svdash.settings.tabs);
    const owner = tabs.find(([, tab]) => tab.downloads.includes(kind))?.[0];
    const file = owner && svdash.state.results[owner]?.result.files?.[kind];
    if (owner) return (await svdash.parameters.ready()) && fetchFile(kind, { ...svdash.question(owner), file });
    if (kind !== "html") return fetchFile(kind, { shown: svdash.fits.shown() });
    const questions = tabs.filter(([, tab]) => tab.inReport).map(([key]) => [key, svdash.question(key)]);
    svdash.notify("Writing the report…", "download", "empty");
    return fetchFile(kind, { ...svdash.fits.display(), tabs: Object.fromEntries(questions) });
  };

  svdash.actions.downloadPosterior = (kind) => fetchFile(kind, { shown: svdash.fits.posterior() });
})();

// On white and in the light theme's colours, whatever the page shows, as papers and slides want it.
/** @param {string} file */
svdash.actions.saveChart = async (file) => {
  const [name, format] = file.split(".");
  const { data, layout } = svdash.element(`graph-${name}`).querySelector(".js-plotly-plot");
  const figure = { data, layout: { ...layout, paper_bgcolor: "white", plot_bgcolor: "white" } };
  const size = { width: 800, height: 520, scale: format === "png" ? 2 : 1 };
  const href = await window.Plotly.toImage(figure, { format, ...size });
  Object.assign(document.createElement("a"), { href, download: `svdash-${file}` }).click();
};
