// The address bar holds the sliders, the view, the lesson and a built-in sample. It never holds a user's data.
"use strict";

(() => {
  const { state } = svdash;
  const VERSION = "1";
  const PINNED = "pin_";
  const SPAN = ["from", "to"];

  function query() {
    const { defaults, controls, picks } = svdash.settings;
    const parts = new URLSearchParams({ v: VERSION });
    const addParams = (params, prefix) => {
      for (const [name, value] of Object.entries(params)) if (value !== defaults[name]) parts.set(prefix + name, value);
    };
    if (state.pick in picks) {
      parts.set("sample", state.pick);
      state.selection.span.forEach((end, i) => end !== picks[state.pick].span[i] && parts.set(SPAN[i], end));
    }
    if (state.view !== "curves") parts.set("view", state.view);
    if (state.lesson) parts.set("lesson", state.lesson);
    addParams(state.settled, "");
    for (const [id, value] of Object.entries(state.controls)) {
      if (!svdash.same(value, controls[id].initial)) parts.set(id, value);
    }
    if (state.ghost) parts.set("pin", "1");
    addParams(state.ghost ?? {}, PINNED);
    return `?${parts}`.replaceAll("%2C", ",");
  }

  // Whatever can be used is; `rejected` names the rest.
  function read() {
    const { defaults, controls, picks, tabs, lessons } = svdash.settings;
    const parts = new URLSearchParams(location.search);
    const rejected = [];
    const take = (key, valid, convert = (text) => text) => {
      const text = parts.get(key);
      parts.delete(key);
      if (text !== null && valid(text)) return convert(text);
      if (text !== null) rejected.push(key);
    };
    const among = (words) => (text) => words.includes(text);
    const takeParams = (prefix) => {
      const valid = (name) => (text) => text.trim() && !svdash.parameters.objection(name, Number(text));
      const given = Object.keys(defaults).map((name) => [name, take(prefix + name, valid(name), Number)]);
      return Object.fromEntries(given.filter(([, value]) => value !== undefined));
    };
    const written = take("v", among([VERSION]));
    const link = {
      pick: take("sample", among(Object.keys(picks))),
      span: SPAN.map((key) => take(key, (text) => text.length < 25)),
      view: take("view", among(tabs)),
      lesson: take("lesson", among(Object.keys(lessons))) ?? "",
      params: takeParams(""),
      ghost: take("pin", among(["1"])) && { ...defaults, ...takeParams(PINNED) },
      controls: {},
      rejected,
    };
    for (const [id, { initial, allowed }] of Object.entries(controls)) {
      const split = (text) => text.split(",").filter(Boolean);
      if (Array.isArray(initial)) link.controls[id] = take(id, (text) => split(text).every(among(allowed)), split);
      else link.controls[id] = take(id, allowed ? among(allowed) : (text) => /^\d{1,9}$/.test(text));
    }
    // A link that the page wrote is complete. One typed by hand, such as ?lesson=tails, starts from the lesson.
    const lesson = !written && lessons[link.lesson];
    if (lesson) {
      link.params = { ...lesson.params, ...link.params };
      link.pick ??= "paper";
      link.view ??= lesson.view;
      link.controls.overlays ??= lesson.overlays;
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
    } catch {} // some browsers limit how often the address may change; the next change catches up
  }

  svdash.link = { read, write };

  svdash.actions.copyLink = async () => {
    await svdash.parameters.ready();
    write();
    const caveat = state.pick in svdash.settings.picks ? "" : " It does not carry your own series.";
    try {
      await navigator.clipboard.writeText(location.href);
      svdash.notify(`Link copied.${caveat}`, "link", "sound");
    } catch {
      svdash.notify(`Copy the link from the address bar.${caveat}`, "link", "sound");
    }
  };
})();
