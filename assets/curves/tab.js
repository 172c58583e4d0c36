// The first tab's own gestures: the pin, and the end of a zoom.
import { actions, element, onPlot } from "../core/dom.js";
import { change, watch } from "../core/store.js";
import { inputs } from "../core/tabs.js";

inputs.pinned = (state) => state.pinned;
inputs.zoomEpoch = (state) => state.zoomEpoch;

actions.pin = () => change((state) => ({ ...state, pinned: state.params }));
actions.unpin = () => change((state) => ({ ...state, pinned: null }));
watch((state) => !state.pinned, (hidden) => (element("unpin").hidden = hidden));

// Plotly's own double click would scale the axes to the lines, and they are to hold still.
onPlot(".chart.main", "plotly_doubleclick", () => change((state) => ({ ...state, zoomEpoch: state.zoomEpoch + 1 })));
