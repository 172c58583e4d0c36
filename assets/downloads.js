// Files to take away: pictures are made here, and the rest by the server.
"use strict";

svdash.actions.download = async (kind) => {
  if (kind === "curves" && !(await svdash.parameters.ready())) return;
  const about = kind === "curves" ? svdash.question("curves") : { ...svdash.fits.display(), shown: svdash.fits.shown() };
  const reply = await svdash.data.ask("download", { ...about, selection: svdash.state.selection, kind });
  svdash.notify(reply.error ?? "", "download");
};

// On white and in the light theme's colours, whatever the page shows, as papers and slides want it.
svdash.actions.saveChart = async (file) => {
  const [name, format] = file.split(".");
  const { data, layout } = document.querySelector(`#graph-${name} .js-plotly-plot`);
  const figure = { data, layout: { ...layout, paper_bgcolor: "white", plot_bgcolor: "white" } };
  const size = { width: 800, height: 520, scale: format === "png" ? 2 : 1 };
  const href = await window.Plotly.toImage(figure, { format, ...size });
  Object.assign(document.createElement("a"), { href, download: `svdash-${file}` }).click();
};
