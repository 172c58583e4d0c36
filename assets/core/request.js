// The one way to the routes of the server.
import { settings } from "./state.js";

export const UNREACHABLE = "The server did not answer. Your data and fits are kept. Check that svdash is running, then try again.";
const TOO_LARGE = "The server refused the request as too large. Use a smaller file, or raise the proxy's limit.";

/** @type {(path: string, body?: Json) => Promise<Json>} */
export async function request(path, body) {
  try {
    const post = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
    const response = await fetch(settings.prefix + path, post);
    return response.ok ? await response.json() : { error: response.status === 413 ? TOO_LARGE : UNREACHABLE, unanswered: true };
  } catch {
    return { error: UNREACHABLE, unanswered: true };
  }
}
