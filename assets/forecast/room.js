// The Forecast room: its Bayesian fit, its line in the Model room, and the backtest's choice of a running lead.
import { actions, element } from "../core/dom.js";
import { isRunningHere } from "../core/jobs.js";
import { keepAnswered } from "../core/questions.js";
import { isSelected, selectionOf, seriesKey, settings, usesSliders } from "../core/state.js";
import { change, watch } from "../core/store.js";
import { inputs } from "../core/tabs.js";
import { forecastFit, formOf } from "../fit/fits.js";
import { startForecastFit } from "../fit/job.js";

inputs.forecast = forecastFit;
inputs.forecastOptions = (state) => Object.keys(formOf(state, settings.fits.posterior.method)).filter((field) => field !== "method");
inputs.lead = (state) => state.controls.lead ?? 0;
actions.showLead = (place) => change((state) => ({ ...state, controls: { ...state.controls, lead: Number(place) } }));

watch(usesSliders, (uses) => document.body.toggleAttribute("data-sliders", uses));

// Once for each need, so that a fit which fails or is cancelled does not start again by itself.
watch(
  (state) => state.view === "volatility" && !usesSliders(state) && isSelected(state) && !forecastFit(state) && [state.lesson, seriesKey(state), selectionOf(state)],
  (need) => need && !isRunningHere("forecast") && startForecastFit(),
);

/** @type {(state: State) => Json | null} */
const outlook = (state) => forecastFit(state) && { selection: selectionOf(state), forecast: forecastFit(state) };

keepAnswered("outlook", (state) => (state.view === "curves" ? outlook(state) : null), { minor: true });
watch((state) => !outlook(state), (hidden) => (element("forecast-line").hidden = hidden));
