// @ts-check
// The fit's options. They sit in a closed panel, so its button counts those that are in force.
"use strict";

(() => {
  const fields = () => Object.entries(svdash.settings.form);

  // Hides what neither the chosen method nor the Bayesian fit beside it uses.
  function show() {
    if (!svdash.settings) return;
    const values = svdash.options.read();
    let inForce = 0;
    for (const [field, { initial, methods }] of fields()) {
      const option = svdash.element(`option-${field}`)?.closest(".option");
      if (!option) continue;
      option.hidden = ![values.method, svdash.settings.fits.posterior.method].some((method) => methods.includes(method));
      if (!option.hidden && !svdash.same(values[field], initial)) inForce++;
    }
    svdash.write("options-count", inForce ? ` (${inForce})` : "");
  }

  svdash.options = {
    // The switch by the charts says which curves GMM matches.
    read: () => ({
      ...Object.fromEntries(fields().map(([field]) => [field, svdash.getValue(`option-${field}`)])),
      power: svdash.state.controls.power,
    }),

    // Fields that are not named go back to their initial values.
    set(values) {
      for (const [field, { initial }] of fields()) svdash.putValue(`option-${field}`, values[field] ?? initial);
      show();
    },
  };

  svdash.actions.clearOptions = () => svdash.options.set({ method: svdash.getValue("option-method") });
  svdash.on.optionChanged = show;
})();
