// @ts-check
// A click on the fit map moves the sliders there.
"use strict";

/** @type {(id: string, click: Json | null) => void} */
svdash.on.mapClicked = (_, click) => {
  if (!click) return;
  const [{ x, y }] = click.points;
  const { controls } = svdash.state;
  svdash.parameters.set({ [controls["map-x"]]: x, [controls["map-y"]]: y });
};
