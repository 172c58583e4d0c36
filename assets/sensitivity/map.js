// A click on the fit map moves the sliders there.
import { listeners } from "../core/dash.js";
import { control } from "../core/state.js";
import { state } from "../core/store.js";
import { setSliders } from "../sliders/panel.js";

listeners.mapClicked = (click) => {
  const [point] = click?.points ?? [];
  if (point) setSliders({ [control(state, "map-x")]: point.x, [control(state, "map-y")]: point.y });
};
