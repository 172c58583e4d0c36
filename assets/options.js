// The fit's options. They sit in a closed panel, so its button counts those that are in force.
"use strict";

(() => {
  const controlOf = (field) => `option-${field}`;

  function initial(field) {
    const element = svdash.element(controlOf(field));
    return element?.matches("select") ? element.options[0].value : element?.matches(".switches") ? [] : "";
  }

  function count() {
    const method = svdash.getValue("option-method");
    document.body.dataset.method = method;
    const applies = (field) => svdash.element(controlOf(field))?.closest(`.for-${method}`);
    const set = Object.entries(svdash.options.read()).filter(([field, value]) => !svdash.same(value, initial(field)));
    const inForce = set.filter(([field]) => applies(field)).length;
    svdash.write("options-count", inForce ? ` (${inForce})` : "");
  }

  svdash.options = {
    read: () => Object.fromEntries(svdash.settings.formFields.map((field) => [field, svdash.getValue(controlOf(field))])),

    // Fields that are not named go back to their initial values.
    set(values) {
      for (const field of svdash.settings.formFields) svdash.putValue(controlOf(field), values[field] ?? initial(field));
      count();
    },
  };

  svdash.actions.clearOptions = () => svdash.options.set({ method: svdash.getValue("option-method") });
  svdash.on.optionChanged = count;
})();
