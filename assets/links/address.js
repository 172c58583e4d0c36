// The address bar follows the state, and sets it on loading and on Back or Forward. Also "Copy link" and its panel.
import { actions, element, notify } from "../core/dom.js";
import { answered, ask } from "../core/questions.js";
import { same, selectionOf, seriesOf, settings } from "../core/state.js";
import { change, endDrag, state, watch } from "../core/store.js";
import { formFor, optionsIn } from "../fit/fits.js";
import { startFit } from "../fit/job.js";
import { arrived, fitForm, lacking, linkOf, ownMark, queryOf } from "./link.js";

const NOT_SENT =
  "This link was made on its sender's own series, which did not come along. You see its settings on other data. Upload the same file to see what they saw.";

/** A fit is seeded, so the same options on the same sample give the same fit.
 * @type {(saved: State, start: (first: State) => void, wasFitting: boolean) => Promise<void>} */
export async function openAddress(saved, start, wasFitting) {
  const link = linkOf(location.search);
  const isReload = location.search === queryOf(saved);
  start(isReload ? saved : arrived(saved, link));
  element("explore").open = !link.lesson && Boolean(link.pinned || link.controls.overlays?.length);
  await answered("select");
  if (link.rejected.length) {
    const parts = link.rejected.slice(0, 8).map((key) => key.slice(0, 30)).join(", ");
    const dates = element("notice-bar").dataset.topic === "dates" ? ", the dates" : "";
    notify(`Part of this link could not be used (${parts}${dates}), so the usual values stand in.`, "link", "caution");
  }
  if (link.own && link.own !== ownMark(seriesOf(state))) notify(NOT_SENT, "link", "caution");
  const { method, power = "2" } = link.form;
  if (!method || wasFitting || !(state.pick in settings.picks) || same(link.form, fitForm(state))) return;
  const keeps = { keepsSliders: Object.keys(link.params).length > 0, keepsCurves: link.isWhole || "power" in link.controls };
  startFit({ form: formFor(optionsIn(link.form), method, power), ...keeps });
}

addEventListener("popstate", () => change(arrived, linkOf(location.search)));

// A new tab or lesson is a step for the Back button; a slider's move is not.
watch((now) => selectionOf(now) && { place: `${now.view} ${now.lesson}`, query: queryOf(now) }, (address) => {
  if (!address) return;
  const { place, query } = address;
  try {
    history[history.state?.place && history.state.place !== place ? "pushState" : "replaceState"]({ place }, "", query);
  } catch {
    // Some browsers limit how often the address may change. The next change catches up.
  }
});

/** The panel's question. Its `host` is the address of this machine that the user has chosen, if any. */
let asked = {};

actions.shareAt = (host) => ask("share", (asked = { ...asked, host }));

actions.copyLink = async () => {
  endDrag();
  const link = new URL(queryOf({ ...state, presenting: false }), location.href).href; // the room opens it on phones
  const own = !(state.pick in settings.picks);
  const copied = await navigator.clipboard?.writeText(link).then(() => true, () => false);
  const { error } = await ask("share", (asked = { ...asked, link, copied, own, fit: !own && "method" in fitForm(state), lacks: own ? [] : lacking(state) }));
  notify(`${copied ? "Link copied." : "Copy the link from the address bar."}${own ? " It does not carry your own series." : ""}`, "link", "sound");
  if (!error) element("share").toggleAttribute("data-open", true);
};

function close() {
  const panel = document.querySelector("#share[data-open]");
  if (!panel) return;
  if (panel.contains(document.activeElement)) element("copy-link").focus();
  panel.removeAttribute("data-open");
  notify("", "link");
}

actions.closeShare = close;
document.addEventListener("keydown", (event) => event.key === "Escape" && !event.defaultPrevented && close());
document.addEventListener("pointerdown", ({ target }) => target instanceof Element && !target.closest("#share") && close());
