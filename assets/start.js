// @ts-check
// Setting the screen from the address: on loading, with the user's own data from storage, and on Back or Forward.
"use strict";

(() => {
  const { state } = svdash;

  // Returns the link, with whatever more it had to reject.
  async function setScene() {
    const link = svdash.link.read();
    state.lesson = link.lesson;
    state.closesOnly = link.closesOnly;
    svdash.views.setControls(link.controls);
    svdash.views.open(link.view ?? "curves");
    svdash.views.pin(link.ghost ?? null);
    svdash.parameters.start(link.params);
    if (!(await svdash.live.accepted())) {
      const { jointlyChecked } = svdash.settings;
      link.rejected.push(...jointlyChecked);
      svdash.parameters.start(Object.fromEntries(Object.entries(link.params).filter(([name]) => !jointlyChecked.includes(name))));
    }
    return link;
  }

  /** @type {(link: Link, otherwise: string) => Promise<void>} */
  async function setData(link, otherwise) {
    const pick = link.pick ?? otherwise;
    /** @type {string[]} */
    const usual = (svdash.settings.picks[pick] ?? state.datasets[pick]).span ?? ["", ""];
    if (!(await svdash.data.choose(pick, usual.map((end, i) => link.span[i] ?? end)))) {
      if (link.span.some((end) => end !== undefined)) link.rejected.push("the dates");
      await svdash.data.choose(pick);
    }
  }

  /** A link that names no slider leaves them to the fit. @type {(link: Link, arrive: () => Promise<void>) => Promise<void>} */
  async function withSliders(link, arrive) {
    if (Object.keys(link.params).length) return svdash.baseline.keepSliders(arrive);
    await arrive();
    const fit = svdash.baseline.fit();
    if (fit) svdash.baseline.take(fit);
    svdash.refresh();
  }

  svdash.on.loaded = async (_, settings) => {
    if (svdash.settings) return;
    svdash.settings = settings;
    const link = await setScene();
    svdash.screen.present(link.presenting);
    svdash.nameControls();
    svdash.element("advanced").open = settings.advanced.some((/** @type {string} */ name) => state.params[name] !== settings.defaults[name]);
    svdash.element("explore").open = !link.lesson && Boolean(state.ghost || state.controls.overlays.length);

    const saved = await svdash.storage.load();
    if (saved) Object.assign(state, { datasets: saved.datasets, fits: saved.fits, results: saved.results, kept: saved.kept });
    await svdash.upload.completeStored();
    svdash.options.set(saved?.options ?? {});
    await withSliders(link, async () => {
      await setData(link, saved?.pick ?? "paper");
      saved?.working.forEach(svdash.jobs.interrupted);
      svdash.lessons.loaded(saved, link);
      svdash.share.arrived(link, Boolean(saved?.working.includes("fit")));
    });
    if (link.rejected.length) {
      const parts = link.rejected.slice(0, 8).map((key) => key.slice(0, 30)).join(", ");
      svdash.notify(`Part of this link could not be used (${parts}), so the usual values stand in.`, "link", "caution");
    }
  };

  // An address without a sample was written while the user's own series was in use.
  addEventListener("popstate", async () => {
    const own = state.pick in state.datasets ? state.pick : Object.keys(state.datasets)[0];
    if (!state.selection) return;
    const link = await setScene();
    withSliders(link, () => setData(link, own ?? state.pick));
  });
})();
