// @ts-check
// "Copy link" and its QR code, and what a link says of a fit or of the sender's own series.
"use strict";

(() => {
  const { state } = svdash;
  const FIT = "fit";
  const NOT_SENT =
    "This link was made on its sender's own series, which did not come along. You see its settings on other data. Upload the same file to see what they saw.";

  const hasOwnSeries = () => !(state.pick in svdash.settings.picks);
  /** Enough to know the series again, and nothing of its values. */
  const ownMark = () => state.selection.fingerprint.slice(0, 6);

  /** The form that gives the latest fit to the data in use, without the fields at their defaults. */
  function fitForm() {
    const options = svdash.fits.lastOptions();
    if (!options) return null;
    /** @type {Record<string, string>} */
    const form = { method: options.method };
    for (const [field, { path, usual, member }] of Object.entries(svdash.settings.fitFields)) {
      let value = path.reduce((/** @type {any} */ holder, key) => holder?.[key], options) ?? usual;
      if (Array.isArray(value)) value = member ? value.includes(member) : value.map((range) => range.join(" to ")).join(", ");
      if (value !== usual) form[field] = value === true ? "on" : String(value);
    }
    return form;
  }

  /** @type {(field: string) => string} */
  const keyOf = (field) => (field === "method" ? FIT : `${FIT}_${field}`);

  svdash.share = {
    addTo(parts) {
      if (hasOwnSeries()) return parts.set("own", ownMark());
      for (const [field, value] of Object.entries(fitForm() ?? {})) parts.set(keyOf(field), value);
    },

    takeFrom(take) {
      const fields = Object.entries(svdash.settings.fitFields).map(([field, { allowed, dates }]) => {
        /** @type {(text: string) => boolean} */
        const valid = (text) => (allowed ? allowed.includes(text) : dates ? /^[-\d, to]{1,1000}$/.test(text) : text.length < 25 && Number.isFinite(Number(text)));
        return [field, take(keyOf(field), valid)];
      });
      const form = Object.fromEntries(fields.filter(([, value]) => value !== undefined));
      return { own: take("own", (text) => /^[0-9a-f]{6}$/.test(text)), fit: form.method && form };
    },

    // A fit is seeded, so the same options on the same sample give the same fit.
    arrived({ own, fit }, interrupted) {
      if (own && own !== ownMark()) svdash.notify(NOT_SENT, "link", "caution");
      if (!fit || hasOwnSeries() || interrupted || svdash.same(fit, fitForm())) return;
      const switches = Object.entries(fit).filter(([field]) => Array.isArray(svdash.settings.form[field]?.initial));
      svdash.options.set({ ...fit, ...Object.fromEntries(switches.map(([field, value]) => [field, [value]])) });
      svdash.fits.repeat(fit);
    },
  };

  /** The panel's question. Its `host` is the address of this machine that the user has chosen, if any. */
  let asked = {};

  /** @param {string} host */
  svdash.actions.shareAt = (host) => svdash.ask("share", (asked = { ...asked, host }));

  svdash.actions.copyLink = async () => {
    await svdash.parameters.ready();
    svdash.link.write();
    const address = new URL(location.href);
    address.searchParams.delete("present"); // the room opens it on phones
    const link = address.href.replaceAll("%2C", ",");
    const caveat = hasOwnSeries() ? " It does not carry your own series." : "";
    const copied = await navigator.clipboard?.writeText(link).then(() => true, () => false);
    asked = { ...asked, link, copied, own: hasOwnSeries(), fit: address.searchParams.has(FIT) };
    const { error } = await svdash.ask("share", asked);
    svdash.notify(`${copied ? "Link copied." : "Copy the link from the address bar."}${caveat}`, "link", "sound");
    if (!error) svdash.element("share").toggleAttribute("data-open", true);
  };

  function close() {
    const panel = document.querySelector("#share[data-open]");
    if (!panel) return;
    if (panel.contains(document.activeElement)) svdash.element("copy-link").focus();
    panel.removeAttribute("data-open");
    svdash.notify("", "link");
  }

  svdash.actions.closeShare = close;
  document.addEventListener("keydown", (event) => event.key === "Escape" && !event.defaultPrevented && close());
  document.addEventListener("pointerdown", ({ target }) => target instanceof Element && !target.closest("#share") && close());
})();
