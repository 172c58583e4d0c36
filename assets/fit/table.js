// The verdict, the table, the matrix and the findings of the fit in force, and all of it in full below them.
import { listeners } from "../core/dash.js";
import { actions, element, plotOf, writeSymbols } from "../core/dom.js";
import { keepAnswered } from "../core/questions.js";
import { selectionOf, seriesOf, usesSliders } from "../core/state.js";
import { change, refresh, state, watch } from "../core/store.js";
import { inputs } from "../core/tabs.js";
import { besideKinds, lacksOneFactor } from "./beside.js";
import { fitInForce, fitsToShow, formOf, shownFit, slidersFit, withSlidersOn } from "./fits.js";

inputs.fit = (now, tab) => (usesSliders(now, tab) ? slidersFit(now) : null);
inputs.inForce = fitInForce;
inputs.form = (now) => formOf(now);

/** For `FitTable` in callbacks/fits.py. @type {(now: State) => Json | null} */
export function table(now) {
  const { pending, selection } = seriesOf(now);
  const isCurrent = Boolean(fitInForce(now));
  if (!shownFit(now) || !selection) return null;
  const about = isCurrent && { measures: selection.measures, is_paper: selection.is_paper, truth: now.datasets[now.pick]?.truth, inLesson: Boolean(now.lesson), lacksOneFactor: lacksOneFactor(now) };
  const fits = fitsToShow(now);
  return { fits, inForce: Object.keys(fits)[0], beside: besideKinds(now), pending: pending === shownFit(now), stale: !isCurrent && selection.name, ...about };
}

/** The fits that are not in the table play no part below it. @type {(now: State) => Json | null} */
function finishedTable(now) {
  const question = now.view === "curves" && table(now);
  if (!question || question.pending) return null;
  const columns = Object.entries(question.fits).filter(([key], place) => !place || question.beside.includes(key));
  return { ...question, fits: Object.fromEntries(columns) };
}

/** @param {string} text */
const explain = (text) => writeSymbols("correlation-meaning", text);

/** The styles show what belongs to this state. @param {string} look */
const showAs = (look) => (document.body.dataset.fit = look);
const look = () => (!fitInForce(state) ? "stale" : table(state)?.pending ? "pending" : "done");

watch((now) => Boolean(selectionOf(now) && shownFit(now)), (exists) => showAs(exists ? look() : "none"));
keepAnswered("estimates", (now) => (now.view === "curves" ? table(now) : null), {
  onReply({ caption = "" }) {
    explain(caption);
    showAs(look());
  },
});
keepAnswered("details", finishedTable, { minor: true });
keepAnswered("posterior", (now) => (element("posterior-fold")?.open ? finishedTable(now) : null), { minor: true });
addEventListener("toggle", ({ target }) => target === element("posterior-fold") && refresh(), true);

listeners.correlationClicked = (click) => {
  const [{ x, y }] = click.points;
  const { x: labels, customdata } = plotOf("correlation").data[0];
  const meaning = customdata?.[labels.indexOf(y)][labels.indexOf(x)];
  if (meaning) explain(meaning);
};

/** @param {SavedFit | null | undefined} fit */
function moveSlidersTo(fit) {
  change((now) => withSlidersOn(now, fit ?? null));
  scrollTo({ top: 0, behavior: "smooth" });
}

/** @returns {SavedFit | undefined} */
export const posteriorOnShow = () => Object.values(finishedTable(state)?.fits ?? {}).find((fit) => fit.draws);

actions.applyFit = () => moveSlidersTo(shownFit(state));
actions.usePosterior = () => moveSlidersTo(posteriorOnShow());
