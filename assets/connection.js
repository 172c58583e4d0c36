// @ts-check
// Questions to the server, as promises. Every one gets a reply, if only that the server did not answer.
"use strict";

(() => {
  const UNREACHABLE = "The server did not answer. Your data and fits are kept. Check that svdash is running, then try again.";
  const TOO_LARGE = "The server refused the request as too large. Use a smaller file, or raise the proxy's limit.";
  const LEAVING_MILLISECONDS = 1000;
  /** @type {Map<string, {id: number, resolve: (reply: Json) => void}>} */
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

  svdash.dash.onFailedCallback((store, status) => {
    const [name, kind] = store.split("-");
    const error = status === 413 ? TOO_LARGE : UNREACHABLE;
    if (kind === "reply") pending.get(name)?.resolve({ error, unanswered: true });
    // A reload fails the poll in flight too. Its job must stay on record, for the next page to report.
    if (kind === "outcome") setTimeout(() => svdash.on.jobEvent(store, { state: "failed", message: error }), LEAVING_MILLISECONDS);
  });

  svdash.get = async (path) => {
    try {
      return await (await fetch(svdash.dash.urlPrefix() + path)).json();
    } catch {
      return { error: UNREACHABLE, unanswered: true };
    }
  };
})();
