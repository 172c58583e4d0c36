// Fills the blanks that the file's figures have for the sliders' lines, their parts and the pin.
import { control, selectionOf } from "../core/state.js";
import { partsOf, total } from "./curves.js";

/** As in layouts/figures/curves.py, an axis widens only for a line that would otherwise leave it.
 * @type {(axis: Json, values: number[]) => void} */
function makeRoom(axis, values) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  if (axis.type === "log") return void (axis.range[1] = Math.max(axis.range[1], Math.log10(most) - 0.3 || -Infinity));
  const [low, high] = axis.range;
  const outside = values.filter((value) => value < low || value > high).length;
  if (2 * outside > values.length || Math.max(low - least, most - high) > high - low) axis.range = [Math.min(low, 1.05 * least), Math.max(high, 1.05 * most)];
}

/** @type {(figure: Json, curve: string, state: State) => void} */
export function drawSliders(figure, curve, state) {
  const [power, overlays] = [Number(control(state, "power")), control(state, "overlays")];
  const { periods_per_year: frequency = 250, period } = selectionOf(state) ?? {};
  const model = figure.data.find((/** @type {Json} */ trace) => trace.meta === "model");
  const years = model.x.map((/** @type {number} */ lag) => lag / frequency);
  const sign = curve === "leverage" && overlays.includes("log_value") ? -1 : 1;
  /** @type {(params: any, isPublished?: boolean) => import("./curves.js").Exponential[] | null} */
  const drawn = (params, isPublished) => params && (partsOf(curve, params, power, isPublished)?.map((part) => ({ ...part, amplitude: sign * part.amplitude })) ?? null);
  /** @type {(parts: import("./curves.js").Exponential[] | null) => Json | null} */
  const line = (parts) => parts && { y: total(parts, years) };
  const parts = drawn(state.params) ?? [];
  const shownParts = overlays.includes("parts") ? parts : [];
  const times = shownParts.map(({ rate }) => frequency / rate);
  /** By the traces' `meta`. @type {Json} */
  const points = {
    model: line(parts),
    pinned: line(drawn(state.pinned)),
    published: overlays.includes("published") && curve === "leverage" && power === 2 && line(drawn(state.params, true)),
    scales: times.length && { x: times, y: shownParts.map(({ amplitude }) => amplitude / Math.E), text: times.map((time) => `${time.toFixed(time > 3 ? 0 : 1)} ${period}s`) },
    ...Object.fromEntries(shownParts.map((part) => [part.name, line([part])])),
  };
  for (const trace of figure.data) if (trace.meta && trace.meta !== "data") Object.assign(trace, points[trace.meta], { visible: Boolean(points[trace.meta]) });
  makeRoom(figure.layout.yaxis, model.y);
  figure.layout.uirevision += state.zoomEpoch;
  // These suited the blanks, which were all on show.
  delete figure.layout.meta.names[model.name];
  Object.assign(figure.layout.legend, { entrywidthmode: "pixels", entrywidth: 0 });
}
