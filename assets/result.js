// @ts-check
// The answer at the top of the first tab, and the labels around the charts that must agree with it.
"use strict";

(() => {
  const { state } = svdash;
  /** The server's last reply on the findings. @type {Json} */
  let answered = {};

  /** @type {(fit: SavedFit) => string} */
  const markOf = (fit) => JSON.stringify([fit.data.fingerprint, fit.params]);

  function showMisses() {
    const fit = svdash.lessons.hidesFits() ? null : svdash.fits.best();
    /** @type {Json[]} */
    const misses = (fit && answered.mark === markOf(fit) && answered.misses) || [];
    for (const curve of ["leverage", "acf"]) {
      svdash.write(`miss-${curve}`, misses.find((miss) => miss.curve === curve && String(miss.power) === state.controls.power)?.text ?? "");
    }
  }

  // The switch by the charts also says what the next fit matches, so the menu must show it.
  function nameMethods() {
    const { methodNames, fitFields, fits } = svdash.settings;
    const isUsual = state.controls.power === String(fitFields.power.usual);
    for (const option of svdash.element("option-method").options) {
      const text = methodNames[option.value] + (isUsual || !fits.followPower.includes(option.value) ? "" : ", absolute");
      if (option.text !== text) option.text = text;
    }
  }

  svdash.result = {
    // What the fit knows by itself is asked for first, since that is answered at once. The outlook needs the series.
    findings() {
      const fit = svdash.fits.best();
      if (!fit) return {};
      const { selection } = state;
      return { fit, mark: markOf(fit), measures: selection.measures, selection: answered.mark === markOf(fit) ? selection : null };
    },

    follow() {
      showMisses();
      nameMethods();
      for (const label of document.querySelectorAll(".series-name")) {
        if (label.textContent !== state.selection.name) label.textContent = state.selection.name;
      }
    },
  };

  svdash.answered.findings = (reply) => (answered = reply);
  addEventListener("toggle", ({ target }) => target === svdash.element("posterior-fold") && svdash.refresh(), true);
})();
