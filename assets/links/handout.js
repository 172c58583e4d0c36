// Saves the page as one file that needs no server. The file is too large to keep in the state.
import { actions, make } from "../core/dom.js";
import { startJob } from "../core/jobs.js";
import { selectionOf } from "../core/state.js";

actions.saveHandout = () =>
  startJob("handout", {
    readsSeries: true,
    order: (now) => ({ pick: now.pick, name: selectionOf(now)?.name }),
    received(now, { html }) {
      const href = URL.createObjectURL(new Blob([html], { type: "text/html" }));
      make("a", { href, download: "svdash.html" }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
      return now;
    },
  });
