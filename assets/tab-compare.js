// @ts-check
// Which of the backtest's running leads the Backtest tab draws. Its buttons come with the result.
"use strict";

(() => {
  let shown = 0;
  svdash.inputs.lead = () => shown;

  /** @param {string} place */
  svdash.actions.showLead = (place) => {
    shown = Number(place);
    svdash.refresh();
  };
})();
