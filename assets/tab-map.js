// @ts-check
// A click on the fit map moves the sliders there.
"use strict";

(() => {
  /** The fit's values, while the map holds the other parameters at them. @type {ParameterValues} */
  let held = {};

  svdash.answered.map = (reply) => (held = reply.held ?? {});

  svdash.on.mapClicked = (_, click) => {
    if (!click) return;
    const [{ x, y }] = click.points;
    const { controls } = svdash.state;
    svdash.views.followSliders();
    svdash.parameters.set({ ...held, [controls["map-x"]]: x, [controls["map-y"]]: y });
  };
})();
