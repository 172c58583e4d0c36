// @ts-check
// Which tab is open, and the controls that choose what a tab shows.
"use strict";

(() => {
  const { state } = svdash;

  svdash.views = {
    open(view) {
      const returning = view === "curves" && state.view !== "curves";
      state.view = view;
      for (const tab of svdash.settings.tabOrder) {
        svdash.element(`panel-${tab}`).hidden = tab !== view;
        svdash.element(`tab-${tab}`).setAttribute("aria-selected", String(tab === view));
        svdash.element(`tab-${tab}`).tabIndex = tab === view ? 0 : -1;
      }
      svdash.element(`tab-${view}`).parentElement.scrollLeft = svdash.element(`tab-${view}`).offsetLeft - innerWidth / 3; // a phone shows only some
      if (returning) svdash.live.update();
    },

    // Controls that are not named go back to their initial values.
    setControls(values) {
      for (const [id, { initial }] of Object.entries(svdash.settings.controls)) {
        state.controls[id] = values[id] ?? initial;
        svdash.putValue(id, state.controls[id]);
      }
    },

    setScene({ params = {}, controls = {} }) {
      svdash.parameters.start(params);
      svdash.views.setControls(controls);
      svdash.views.pin(null);
      state.zoomEpoch++;
    },

    // A slider that moves must move what is in view, and start from it.
    followSliders() {
      const { source } = svdash.settings.tabs[state.view];
      const fit = svdash.fits.best();
      if (!source || state.controls[source] !== "fit" || !fit) return;
      svdash.baseline.take(fit);
      this.setControls({ ...state.controls, [source]: undefined });
    },

    followFit() {
      const sources = Object.values(svdash.settings.tabs).map(({ source }) => source);
      const others = Object.entries(state.controls).filter(([id, value]) => !sources.includes(id) || value !== "sliders");
      this.setControls(Object.fromEntries(others));
      svdash.baseline.fitted();
    },

    pin(params) {
      state.ghost = params;
      svdash.element("unpin").hidden = !params;
    },
  };

  svdash.on.controlChanged = (id, value) => {
    state.controls[id] = value ?? svdash.settings.controls[id].initial;
    svdash.refresh();
  };

  svdash.actions.pin = async () => {
    if (await svdash.parameters.ready()) svdash.views.pin(state.settled);
    svdash.refresh();
  };

  /** @type {Svdash["actions"]} */
  const actions = {
    view: (view) => svdash.views.open(view),
    unzoom: () => state.zoomEpoch++,
    unpin: () => svdash.views.pin(null),
    reset: () => svdash.views.setScene(svdash.settings.lessons[state.lesson] ?? { controls: { power: state.controls.power } }),

    setControl(assignments) {
      svdash.views.setControls({ ...state.controls, ...Object.fromEntries(new URLSearchParams(assignments)) });
    },

    reveal(id) {
      svdash.views.open("curves");
      svdash.element(id).scrollIntoView({ behavior: "smooth" });
    },
  };
  for (const [name, action] of Object.entries(actions)) {
    svdash.actions[name] = (value) => {
      action(value);
      svdash.refresh();
    };
  }

  document.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step || /** @type {Element} */ (event.target).role !== "tab") return;
    const tabs = svdash.settings.tabOrder;
    svdash.actions.view(tabs[(tabs.indexOf(state.view) + step + tabs.length) % tabs.length]);
    svdash.element(`tab-${state.view}`).focus();
  });
})();
