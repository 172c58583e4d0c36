// Questions to the server, as promises. Dash reports a failed request only to the console; here it gets an answer.
"use strict";

(() => {
  const UNREACHABLE = "The server did not answer. Your data and fits are kept. Check that svdash is running, then try again.";
  const TOO_LARGE = "The server refused the request as too large. Use a smaller file, or raise the proxy's limit.";
  const pending = new Map();
  const queues = new Map();
  let asked = 0;

  // One question of each name is in flight at a time, since Dash would drop the earlier one's answer.
  svdash.ask = (name, question) => {
    const send = () =>
      new Promise((resolve) => {
        pending.set(name, { id: ++asked, resolve });
        svdash.put(`${name}-request`, { data: { ...question, id: asked } });
      });
    queues.set(name, (queues.get(name) ?? Promise.resolve()).then(send));
    return queues.get(name);
  };

  svdash.on.replied = (store, reply) => {
    const waiting = pending.get(store.replace("-reply", ""));
    if (waiting && waiting.id === reply?.id) waiting.resolve(reply);
  };

  function failed(body, error) {
    const [, name, kind] = /^\{"output":"\.*(\w+)-(reply|outcome)\./.exec(body) ?? [];
    if (kind === "reply") pending.get(name)?.resolve({ error, unanswered: true });
    if (kind === "outcome") svdash.on.jobEvent(`${name}-outcome`, { state: "failed", message: error });
  }

  const plainFetch = window.fetch.bind(window);
  window.fetch = async (url, options) => {
    if (!String(url).includes("_dash-update-component")) return plainFetch(url, options);
    const response = await plainFetch(url, options).catch(() => null);
    if (response?.ok) return response;
    failed(options.body, response?.status === 413 ? TOO_LARGE : UNREACHABLE);
    return new Response(null, { status: 204 }); // Dash reads this as "nothing changed", and tidies up
  };

  svdash.get = async (path) => {
    const prefix = JSON.parse(svdash.element("_dash-config").textContent).requests_pathname_prefix;
    try {
      return await (await plainFetch(prefix + path)).json();
    } catch {
      return { error: UNREACHABLE, unanswered: true };
    }
  };
})();
