// @ts-check
// Which series is in use, and over which range. A failed change leaves everything as it was.
"use strict";

(() => {
  const { state } = svdash;
  const RESENDS = 4;
  /** The pick and span last asked for. @type {{pick: string, span: string[]}} */
  let wanted;
  let selecting = Promise.resolve(true);

  /** @type {(pick: string) => Json} */
  const sourceOf = (pick) => ({
    ...(pick in state.datasets ? { packed: state.datasets[pick].packed } : { sample: svdash.settings.picks[pick].sample }),
    closes_only: state.closesOnly,
  });
  /** @type {(pick: string, span: string[]) => Json} */
  const question = (pick, span) => ({ source: sourceOf(pick), span, reading: state.datasets[pick]?.reading });

  /** @type {(pick: string, span: string[]) => Promise<boolean>} */
  async function select(pick, span) {
    const reply = await svdash.ask("select", question(pick, span));
    svdash.notify(reply.error ?? "", "select");
    if (reply.error) return false;
    const changed = !state.selection || !svdash.data.inUse(reply.selection);
    Object.assign(state, { pick, selection: reply.selection });
    if (pick in state.datasets) state.datasets[pick].span = span;
    if (changed) {
      state.zoomEpoch++;
      state.zoom = {};
      svdash.notify("", "fit");
      svdash.notify("", "read");
      svdash.jobs.dataChanged();
    }
    const { measures_held: held, measures: used } = state.selection;
    svdash.element("ranges").hidden = !held;
    svdash.element("ranges").firstChild.textContent = `Use ${held}`;
    svdash.putValue("ranges", used ? ["on"] : []);
    svdash.upload.showControls();
    svdash.parameters.describeAll();
    svdash.storage.save();
    svdash.refresh();
    return true;
  }

  svdash.data = {
    sourceOf,

    choose(pick, span = (svdash.settings.picks[pick] ?? state.datasets[pick]).span ?? ["", ""]) {
      wanted = { pick, span };
      svdash.picker.show(pick);
      svdash.putValue("span-first", span[0]);
      svdash.putValue("span-last", span[1]);
      selecting = select(pick, span);
      return selecting;
    },

    // The series for a job, once any change has gone through; null while the range cannot be used.
    async forJob() {
      const usable = (await selecting) || (await this.choose(wanted.pick, wanted.span));
      return usable ? { source: sourceOf(state.pick), span: state.selection.span } : null;
    },

    // Whether something with this fingerprint and frequency was made from the returns in use.
    inUse: (stamp) => stamp?.fingerprint === state.selection.fingerprint && stamp.periods_per_year === state.selection.periods_per_year,

    // Like svdash.ask, but sends the series again if the server's cache has lost it.
    async ask(name, request) {
      let reply = await svdash.ask(name, request);
      for (let resent = 0; reply.missing && resent < RESENDS; resent++) {
        await selecting;
        await svdash.ask("select", question(state.pick, state.selection.span));
        reply = await svdash.ask(name, request);
      }
      return reply;
    },
  };

  svdash.on.rangesSwitched = (_, on) => {
    state.closesOnly = !on.length;
    svdash.data.choose(wanted.pick, wanted.span);
  };

  svdash.on.spanTyped = () => {
    const span = ["span-first", "span-last"].map((id) => svdash.getValue(id) ?? "");
    if (wanted && !svdash.same(span, wanted.span)) svdash.data.choose(wanted.pick, span);
  };
})();
