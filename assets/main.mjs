// The one script that Dash links. Each import below sets up one feature; docs/development.md has the map.
import "./curves/tab.js";
import "./data/picker.js";
import "./data/simulator.js";
import "./fit/job.js";
import "./fit/options.js";
import "./fit/table.js";
import "./follow/locks.js";
import "./follow/readout.js";
import "./forecast/room.js";
import "./lessons/course.js";
import "./lessons/steps.js";
import "./links/downloads.js";
import "./links/handout.js";
import "./many/table.js";
import "./sensitivity/leave-out.js";
import "./sensitivity/map.js";
import "./sliders/panel.js";
import "./viewport/definitions.js";
import "./viewport/furniture.js";
import "./viewport/zoom.js";
import { listeners, Static } from "./core/dash.js";
import { followDrags } from "./core/drafts.js";
import { reportInterrupted, runningJobs } from "./core/jobs.js";
import { isAnswering } from "./core/questions.js";
import { initialState, settings } from "./core/state.js";
import * as storage from "./core/storage.js";
import { isDragging, start, state, watch } from "./core/store.js";
import { showTabs } from "./core/tabs.js";
import { completed } from "./data/upload.js";
import { openAddress } from "./links/address.js";

listeners.loaded = async (given) => {
  if (settings.tabs) return;
  Object.assign(settings, given);
  showTabs();
  followDrags();
  const saved = await storage.load();
  const running = saved?.running ?? [];
  openAddress(saved ? await completed(saved.state) : initialState(), start, running.includes("fit"));
  running.forEach(reportInterrupted);
  watch((now) => [now, runningJobs()], () => storage.save(state, runningJobs()));
};

// Dash finds `Static` here. The rest is for tests and for the console.
window.svdash = {
  Static,
  get state() {
    return state;
  },
  isIdle: () => Boolean(state) && !isDragging && !isAnswering() && !runningJobs().length,
};
