// Unpacks what callbacks/handout/packing.py has compressed, and starts the modules. An import map stands in for their files.
(async () => {
  /** @type {(id: string) => Response} */
  function inflated(id) {
    const holder = /** @type {HTMLElement} */ (document.getElementById(id));
    const digits = new TextEncoder().encode(holder.textContent ?? "");
    const words = new DataView(new ArrayBuffer((digits.length / 5) * 4));
    for (let at = 0, word = 0; at < digits.length; at++) {
      word = word * 85 + (digits[at] === 118 ? 60 : digits[at]) - 33; // "v" stands for "<"
      if (at % 5 < 4) continue;
      words.setUint32(((at - 4) / 5) * 4, word);
      word = 0;
    }
    const compressed = new Blob([words.buffer.slice(0, Number(holder.dataset.bytes))]);
    return new Response(compressed.stream().pipeThrough(new DecompressionStream("gzip")));
  }

  /** @type {(tag: string, properties: Json) => void} */
  const add = (tag, properties) => void document.head.append(Object.assign(document.createElement(tag), properties));
  // Plotly takes the longest, so the browser reads it in the background while the rest of the page appears.
  window.svdashPlotly = inflated("plotly").blob().then((code) => new Promise((onload) => add("script", { src: URL.createObjectURL(code), charset: "utf-8", onload })));
  const [styles, modules, parts] = await inflated("content").json();
  const imports = Object.entries(modules).map(([name, source]) => [name, `data:text/javascript;charset=utf-8,${encodeURIComponent(source)}`]);
  window.svdashParts = parts;
  add("style", { textContent: styles });
  add("script", { type: "importmap", textContent: JSON.stringify({ imports: Object.fromEntries(imports) }) });
  add("script", { type: "module", textContent: 'import "handout/main.js";' });
})();
