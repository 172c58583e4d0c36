// @ts-check
// Questions to the server, as promises. Every one gets a reply, if only that the server did not answer.
"use strict";

(() => {
  const UNREACHABLE = "The server did not answer. Your data and fits are kept. Check that svdash is running, then try again.";
  const TOO_LARGE = "The server refused the request as too large. Use a smaller file, or raise the proxy's limit.";
  const queues = new Map();

  svdash.received = async (request) => {
    try {
      const response = await request;
      if (response.ok) return response.status === 204 ? {} : await response.json();
      return { error: response.status === 413 ? TOO_LARGE : UNREACHABLE, unanswered: true };
    } catch {
      return { error: UNREACHABLE, unanswered: true };
    }
  };

  /** @type {(name: string, question: Json) => Promise<Json>} */
  async function send(name, question) {
    const answer = await svdash.received(svdash.dash.call(`${name}-reply.data`, { [`${name}-request.data`]: question }));
    if (answer.unanswered) return answer;
    const { [`${name}-reply`]: reply, ...shown } = answer.response;
    for (const [id, props] of Object.entries(shown)) svdash.put(id, props);
    return reply.data;
  }

  // One question of each name is in flight at a time, so that an earlier answer never replaces a later one.
  svdash.ask = (name, question) => {
    const next = () => send(name, question);
    queues.set(name, (queues.get(name) ?? Promise.resolve()).then(next, next));
    return queues.get(name);
  };

  svdash.get = (path) => svdash.received(fetch(svdash.dash.config().requests_pathname_prefix + path));
})();
