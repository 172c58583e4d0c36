// @ts-check
// Opening and closing a lesson.
"use strict";

/** @param {string} key */
svdash.actions.lesson = (key) => {
  const lesson = svdash.settings.lessons[key];
  svdash.state.lesson = key;
  if (lesson) {
    svdash.views.setScene(lesson);
    svdash.options.set({});
    svdash.views.open(lesson.view);
    svdash.data.choose(lesson.pick); // the lesson describes this sample; the user's own stays in the picker
  } else {
    svdash.views.setControls({}); // their switches are folded away, so the overlays would be a puzzle
    svdash.element("lessons").focus();
  }
  svdash.refresh();
};

// On a phone the toolbar fills the screen, and the lesson starts below it.
svdash.answered.lesson = () => {
  if (!svdash.state.lesson) return;
  const below = (document.querySelector(".toolbar")?.getBoundingClientRect().bottom ?? 0) + scrollY;
  scrollTo(0, below > innerHeight / 3 ? below : 0);
};
