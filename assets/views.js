// Tabs, lessons, and the controls that choose what a tab shows.
"use strict";

(() => {
  const { state } = svdash;

  svdash.views = {
    open(view) {
      const returning = view === "curves" && state.view !== "curves";
      state.view = view;
      for (const tab of svdash.settings.tabs) {
        svdash.element(`panel-${tab}`).hidden = tab !== view;
        svdash.element(`tab-${tab}`).setAttribute("aria-selected", String(tab === view));
        svdash.element(`tab-${tab}`).tabIndex = tab === view ? 0 : -1;
      }
      if (returning) svdash.live.update();
    },

    // Controls that are not named go back to their initial values.
    setControls(values) {
      for (const [id, { initial }] of Object.entries(svdash.settings.controls)) {
        state.controls[id] = values[id] ?? initial;
        svdash.putValue(id, state.controls[id]);
      }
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

  function setScene({ params = {}, overlays }) {
    svdash.parameters.start(params);
    svdash.views.setControls({ overlays });
    svdash.views.pin(null);
    state.zoomEpoch++;
  }

  svdash.actions.pin = async () => {
    if (await svdash.parameters.ready()) svdash.views.pin(state.settled);
    svdash.refresh();
  };

  const actions = {
    view: (view) => svdash.views.open(view),
    unzoom: () => state.zoomEpoch++,
    unpin: () => svdash.views.pin(null),

    reveal(id) {
      svdash.views.open("curves");
      svdash.element(id).scrollIntoView({ behavior: "smooth" });
    },

    reset: () => setScene(svdash.settings.lessons[state.lesson] ?? {}),

    lesson(key) {
      const lesson = svdash.settings.lessons[key];
      state.lesson = key;
      if (!lesson) {
        svdash.views.setControls({}); // their switches are folded away, so the overlays would be a puzzle
        return svdash.element("lessons").focus();
      }
      setScene(lesson);
      svdash.options.set({});
      svdash.views.open(lesson.view);
      svdash.data.choose("paper"); // the lessons describe this sample; the user's own stays in the picker
    },

    anotherPath() {
      const seed = Math.trunc(Number(state.controls["simulate-seed"]) || 0) + 1;
      svdash.views.setControls({ ...state.controls, "simulate-seed": String(seed) });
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
    if (!step || event.target.role !== "tab") return;
    const { tabs } = svdash.settings;
    svdash.actions.view(tabs.at((tabs.indexOf(state.view) + step) % tabs.length));
    svdash.element(`tab-${state.view}`).focus();
  });
})();
