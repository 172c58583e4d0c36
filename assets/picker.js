// @ts-check
// The data picker: the built-in samples, and each column or ticker of each of the user's files.
"use strict";

(() => {
  const { state } = svdash;

  /** What the user has settled about one series of a sheet holds for its others too.
   * @type {(dataset: Json, place: Json) => Json} */
  function choicesFor({ reading, choices }, place) {
    const sameSheet = (place.sheet ?? null) === (reading.sheet ?? null);
    const settled = Object.entries(sameSheet ? choices : {}).filter(([name]) => name !== "ticker");
    return Object.fromEntries([...settled, ...Object.entries(place)].sort(([a], [b]) => a.localeCompare(b)));
  }

  /** @type {(pick: string) => OfferedSeries[]} */
  function seriesOf(pick) {
    const dataset = state.datasets[pick];
    if (!dataset) return [{ pick, name: "", label: svdash.settings.picks[pick].label, held: true }];
    const { reading, choices } = dataset;
    /** @type {OfferedSeries[]} */
    const listed = (dataset.series ?? []).map((/** @type {Json} */ { name, place }) => ({
      pick,
      name,
      label: `${name} · ${reading.name}`,
      choices: choicesFor(dataset, place),
      held: Object.entries(place).every(([option, value]) => reading[option] === value),
    }));
    return listed.some(({ held }) => held) ? listed : [{ pick, name: "", label: reading.title, choices, held: true }, ...listed];
  }

  /** @type {(label: string, picks: string[]) => HTMLOptGroupElement} */
  function group(label, picks) {
    const element = Object.assign(document.createElement("optgroup"), { label });
    for (const pick of picks) element.append(...seriesOf(pick).map((series) => new Option(series.label, series.held ? pick : `${pick}/${series.name}`)));
    return element;
  }

  svdash.picker = {
    seriesOf,

    show(pick) {
      const own = Object.keys(state.datasets);
      const isWide = (/** @type {string} */ key) => seriesOf(key).length > 1;
      const groups = [
        group("Samples", Object.keys(svdash.settings.picks)),
        group("Your series", own.filter((key) => !isWide(key))),
        ...own.filter(isWide).map((key) => group(state.datasets[key].reading.name, [key])),
      ];
      svdash.element("data-pick").replaceChildren(...groups.filter((element) => element.children.length));
      svdash.putValue("data-pick", pick);
      svdash.element("remove-data").hidden = !own.includes(pick);
      svdash.write("remove-data", isWide(pick) ? "Remove this file" : "Remove");
    },

    use({ pick, name, choices }, span) {
      const held = seriesOf(pick).find((series) => series.held && series.name === name);
      return held && svdash.same(held.choices, choices) ? svdash.data.choose(pick, span) : svdash.upload.readAgain(pick, choices ?? {}, span);
    },
  };

  svdash.on.picked = (_, value) => {
    const [pick, ...name] = value.split("/");
    const series = seriesOf(pick).find((other) => (name.length ? other.name === name.join("/") : other.held));
    if (series) svdash.picker.use(series);
  };

  // The fits stay, since they hold no returns: a slip of the hand then costs only an upload.
  svdash.actions.removeData = async (named) => {
    const pick = named || svdash.getValue("data-pick").split("/")[0];
    const removed = state.datasets[pick];
    if (!removed) return;
    if (pick === state.pick) {
      const next = Object.keys(state.datasets).findLast((key) => key !== pick) ?? "paper";
      if (!(await svdash.data.choose(next))) return;
      if (!named) svdash.element("data-pick").focus();
    }
    delete state.datasets[pick];
    svdash.picker.show(state.pick);
    svdash.storage.saveFile(pick, null);
    svdash.storage.save();
    svdash.notify(`Removed ${removed.reading.name}.${removed.choices ? " If you upload it again, its fits come back." : ""}`, "read", "sound");
    svdash.refresh();
  };
})();
