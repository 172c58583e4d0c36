// @ts-check
// The address bar holds the sliders, the view, the lesson, and a built-in sample with its fit. It never holds a user's data.
"use strict";

(() => {
  const { state } = svdash;
  const VERSION = "1";
  const PINNED = "pin_";
  const SPAN = ["from", "to"];

  function query() {
    const { defaults, controls, picks } = svdash.settings;
    const parts = new URLSearchParams({ v: VERSION });
    /** @type {(params: ParameterValues, prefix: string) => void} */
    const addParams = (params, prefix) => {
      for (const [name, value] of Object.entries(params)) if (value !== defaults[name]) parts.set(prefix + name, String(value));
    };
    if (state.pick in picks) {
      parts.set("sample", state.pick);
      const { span } = state.selection;
      SPAN.forEach((key, i) => span[i] !== picks[state.pick].span[i] && parts.set(key, span[i]));
    }
    if (state.closesOnly) parts.set("ranges", "off");
    if (state.view !== "curves") parts.set("view", state.view);
    if (state.lesson) parts.set("lesson", state.lesson);
    // Where the link names no slider, its fit sets them. So beside a fit, even the paper's values must be named.
    if (!(svdash.baseline.isOn() && state.pick in picks)) addParams(state.settled, "");
    if (svdash.baseline.fit() && svdash.same(state.settled, defaults)) parts.set("nu", String(defaults.nu));
    for (const [id, value] of Object.entries(state.controls)) {
      if (!svdash.same(value, controls[id].initial)) parts.set(id, value);
    }
    if (state.ghost) parts.set("pin", "1");
    addParams(state.ghost ?? {}, PINNED);
    svdash.share.addTo(parts);
    if (state.presenting) parts.set("present", "1");
    return `?${parts}`.replaceAll("%2C", ",");
  }

  // Whatever can be used is; `rejected` names the rest.
  function read() {
    const { defaults, controls, picks, tabOrder, lessons } = svdash.settings;
    const parts = new URLSearchParams(location.search);
    /** @type {string[]} */
    const rejected = [];
    /** @type {(key: string, valid: (text: string) => unknown, convert?: (text: string) => any) => any} */
    const take = (key, valid, convert = (text) => text) => {
      const text = parts.get(key);
      parts.delete(key);
      if (text !== null && valid(text)) return convert(text);
      if (text !== null) rejected.push(key);
    };
    /** @type {(words: string[]) => (text: string) => boolean} */
    const among = (words) => (text) => words.includes(text);
    /** @type {(prefix: string) => ParameterValues} */
    const takeParams = (prefix) => {
      /** @type {(name: string) => (text: string) => unknown} */
      const valid = (name) => (text) => text.trim() && !svdash.parameters.objection(name, Number(text));
      const given = Object.keys(defaults).map((name) => [name, take(prefix + name, valid(name), Number)]);
      return Object.fromEntries(given.filter(([, value]) => value !== undefined));
    };
    const written = take("v", among([VERSION]));
    /** @type {Link} */
    const link = {
      pick: take("sample", among(Object.keys(picks))),
      span: SPAN.map((key) => take(key, (text) => text.length < 25)),
      closesOnly: take("ranges", among(["on", "off"])) === "off",
      view: take("view", among(tabOrder)),
      lesson: take("lesson", among(Object.keys(lessons))) ?? "",
      params: takeParams(""),
      ghost: take("pin", among(["1"])) && { ...defaults, ...takeParams(PINNED) },
      presenting: Boolean(take("present", among(["1"]))),
      ...svdash.share.takeFrom(take),
      controls: {},
      rejected,
    };
    for (const [id, { initial, allowed = [], pattern }] of Object.entries(controls)) {
      /** @type {(text: string) => string[]} */
      const split = (text) => text.split(",").filter(Boolean);
      if (Array.isArray(initial)) link.controls[id] = take(id, (text) => split(text).every(among(allowed)), split);
      else link.controls[id] = take(id, pattern ? (text) => new RegExp(pattern).test(text) : among(allowed));
    }
    // A link that the page wrote is complete. One typed by hand, such as ?lesson=tails, starts from the lesson.
    const lesson = !written && lessons[link.lesson];
    if (lesson) {
      link.params = { ...lesson.params, ...link.params };
      if (!link.pick) link.span = link.span.map((end, i) => end ?? lesson.span?.[i]);
      link.pick ??= lesson.pick;
      link.view ??= lesson.view;
      for (const [id, value] of Object.entries(lesson.controls ?? {})) link.controls[id] ??= value;
    }
    rejected.push(...[...parts.keys()].filter((key) => !/^(utm_|fbclid$|gclid$)/.test(key)));
    return link;
  }

  // A new tab or lesson is a step for the Back button; a slider's move is not.
  function write() {
    const place = `${state.view} ${state.lesson}`;
    try {
      if (history.state?.place && history.state.place !== place) history.pushState({ place }, "", query());
      else if (location.search !== query() || !history.state) history.replaceState({ place }, "", query());
    } catch {
      // Some browsers limit how often the address may change. The next change catches up.
    }
  }

  svdash.link = { read, write };
})();
