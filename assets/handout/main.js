// The page without a server. It runs the served page's own modules, and keeps the state to what the file can answer.
import "../curves/tab.js";
import "../fit/table.js";
import "../follow/readout.js";
import "../lessons/course.js";
import "../lessons/steps.js";
import "../links/downloads.js";
import "../viewport/definitions.js";
import "../viewport/furniture.js";
import { onControl, putValue } from "../core/controls.js";
import { element, make, notify, write } from "../core/dom.js";
import { runningJobs } from "../core/jobs.js";
import { ask, forget, isAnswering, keepAnswered } from "../core/questions.js";
import { control, initialState, isShort, same, selectionOf, seriesOf, settings, withControls, withSeries } from "../core/state.js";
import { change, isDragging, start, state, watch } from "../core/store.js";
import { showTabs } from "../core/tabs.js";
import { withPick, withSelection } from "../data/series.js";
import { fitInForce, isOnFit } from "../fit/fits.js";
import { fitWhenWanted, startFit } from "../fit/job.js";
import { openAddress } from "../links/address.js";
import { setSliders } from "../sliders/panel.js";
import { screenInUse } from "../viewport/screen.js";
import { partsOf, total } from "./curves.js";
import { fill, listeners } from "./dash.js";
import { held, sceneOf, unpacked, within } from "./held.js";
import { lacksSquares } from "./request.js";

Object.assign(settings, unpacked(held("settings")));
fill(document.body, unpacked(held("page")));
element("lesson").after(make("div", { id: "handout-stage", className: "pair" }), make("p", { id: "handout-nearest", className: "caption" }));
element("data-pick").append(...Object.entries(settings.picks).map(([pick, { label }]) => new Option(label, pick)));

/** A link from the served page may ask for more. @type {(now: State) => State} */
function answerable(now) {
  const { view = "curves", pick = now.pick, controls } = settings.lessons[now.lesson] ?? {};
  const next = { ...now, view, pick, method: settings.lessons[now.lesson]?.view ? now.method : settings.form.method.initial };
  const overlays = control(now, "overlays").filter((/** @type {string} */ name) => name !== "one_factor" || controls?.overlays.includes(name));
  const changes = { ...(!sceneOf(next).follows && control(now, "follow").length && { follow: [] }), ...(!same(overlays, control(now, "overlays")) && { overlays }) };
  const span = unpacked(within(sceneOf(next), "select", "usual", "selection", "span"));
  const isUsual = same(seriesOf(next).span, span) && !seriesOf(next).closesOnly && (controls || same(seriesOf(next).options, {}));
  return withControls(isUsual ? next : withSeries(next, { span, closesOnly: false, ...(!controls && { options: {} }) }), changes);
}

watch((now) => !same(now, answerable(now)), (isBeyond) => isBeyond && queueMicrotask(() => {
  change(answerable);
  setTimeout(notify, 0, "Part of this link needs the full svdash, so this file shows what it can.", "link", "caution");
}));

keepAnswered("select", (now) => ({ pick: now.pick, span: seriesOf(now).span, lesson: now.lesson }), { onReply: ({ selection }) => change(withSelection, selection) });
onControl("data-pick", (_, pick) => change(withPick, pick));
watch((now) => [now.pick, selectionOf(now)?.name, now.lesson], () => {
  forget(state.view);
  putValue("data-pick", state.pick);
  for (const label of document.querySelectorAll(".series-name, #data-name")) write(label, selectionOf(state)?.name ?? "");
  document.body.toggleAttribute("data-follows", Boolean(sceneOf(state).follows));
});

// Outside a lesson, the fit in force is the one to the curves on show.
fitWhenWanted(
  (now) => !now.lesson && (isShort(now) ? !fitInForce(now) : String(fitInForce(now)?.options.power) !== control(now, "power")) && control(now, "power"),
  () => startFit({ keepsSliders: true, keepsCurves: true }),
);

/** Whether the page, and not the user, chose the absolute returns. It then gives the squares back when it can. */
let hasTurned = false;
watch((now) => [lacksSquares(now), control(now, "power")], ([lacks, power]) => {
  const turned = lacks ? "1" : hasTurned && !isOnFit(state) ? "2" : power;
  hasTurned = lacks && (hasTurned || power === "2");
  if (turned !== power) queueMicrotask(() => change(withControls, { power: turned }));
}, true);

// A whole answer is quick enough for each frame of a drag.
let frame = 0;
watch((now) => now.params, () => {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(() => isDragging && ask(state.view, { screen: screenInUse() }));
}, true);

listeners.mapClicked = ({ points: [{ x, y }] }) => {
  const [across, up] = unpacked(sceneOf(state).mapAxes);
  if (across) setSliders({ [across]: x, [up]: y });
};

showTabs();
openAddress(initialState(), start, false);

// For tests and for the console.
window.svdash = {
  curves: { partsOf, total },
  get state() {
    return state;
  },
  isIdle: () => Boolean(state && window.Plotly) && !isDragging && !isAnswering() && !runningJobs().length,
};
