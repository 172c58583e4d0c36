// @ts-check
// During a drag, a tab with a `draft` (callbacks/tab.py) gets only what the sliders change. Its whole answer follows
// when the hand stops.
"use strict";

(() => {
  const { state } = svdash;
  // Without a redraw, Plotly moves the lines and leaves the hundreds of data markers alone.
  const INSTANT = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
  /** A chart that is scrolled out of sight must not delay those in view. */
  const OUT_OF_SIGHT_MILLISECONDS = 100;
  /** @type {number[]} */
  const waiting = [];
  const ATTRIBUTES = { className: "class", htmlFor: "for" };
  /** By tab: the server's name for its last whole question, and the sliders' values in that.
   * @type {Record<string, {scene: string, params: ParameterValues}>} */
  const answered = {};

  /** From a tree of layouts/static.py. @type {(tree: any) => Node} */
  function build(tree) {
    if (!Array.isArray(tree)) return new Text(tree ?? "");
    const [tag, { style = {}, ...attributes }, ...children] = tree;
    const element = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) {
      const named = ATTRIBUTES[/** @type {"className"} */ (name)] ?? name;
      if (value !== false && value !== null) element.setAttribute(named, value);
    }
    for (const [name, value] of Object.entries(style)) {
      element.style.setProperty(name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`), value);
    }
    element.append(...children.map(build));
    return element;
  }

  // A whole answer may be for values that the sliders have left since.
  function catchUp() {
    if (answered[state.view] && !svdash.same(answered[state.view].params, state.params)) svdash.live.update();
  }

  svdash.drafts = {
    move(plot, fresh) {
      /** @type {{data: Json[], traces: number[]}} */
      const frame = { data: [], traces: [] };
      plot?.data?.forEach((/** @type {Json} */ trace, /** @type {number} */ index) => {
        const points = trace.meta && fresh(trace.meta);
        if (!points || Object.keys(points).every((key) => svdash.same(points[key], trace[key]))) return;
        frame.data.push(points);
        frame.traces.push(index);
      });
      if (frame.data.length) window.Plotly.animate(plot, frame, INSTANT).catch(() => {}); // overtaken by a later frame
    },

    answered(tab, scene, params) {
      answered[tab] = { scene, params };
      catchUp();
    },

    async update() {
      const tab = state.view;
      const last = answered[tab];
      if (!last || svdash.same(svdash.asked(tab), state.params)) return;
      svdash.outdate(tab);
      const query = JSON.stringify({ scene: last.scene, params: state.params });
      const { charts, parts } = await svdash.get(`api/draft?q=${encodeURIComponent(query)}`);
      // Without a draft the whole answer will do, and it explains any error.
      if (!charts || svdash.same(svdash.asked(tab), state.params)) return;
      const panel = svdash.element(`panel-${tab}`);
      for (const timer of waiting.splice(0)) clearTimeout(timer);
      for (const [name, traces] of Object.entries(charts)) {
        const plot = panel.querySelector(`#graph-${name} .js-plotly-plot`);
        const move = () => svdash.drafts.move(plot, (meta) => traces[meta]);
        const { top = 0, bottom = 0 } = plot?.getBoundingClientRect() ?? {};
        if (bottom > 0 && top < innerHeight) move();
        else waiting.push(setTimeout(() => svdash.asked(tab) || move(), OUT_OF_SIGHT_MILLISECONDS));
        plot?.removeListener?.("plotly_react", catchUp);
        plot?.on?.("plotly_react", catchUp);
      }
      for (const [name, trees] of Object.entries(parts)) panel.querySelector(`[data-live="${name}"]`)?.replaceChildren(...trees.map(build));
    },
  };
})();
