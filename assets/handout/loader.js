// Unpacks what callbacks/handout/file.py has compressed, and starts the modules. An import map stands in for their files.
(async () => {
  /** @type {(properties: Json) => void} */
  const run = (properties) => void document.head.append(Object.assign(document.createElement("script"), properties));
  const text = atob(document.getElementById("content")?.textContent ?? "");
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const [plotly, modules, parts] = (await new Response(inflated).text()).split("\0");
  const imports = Object.entries(JSON.parse(modules)).map(([name, source]) => [name, `data:text/javascript;charset=utf-8,${encodeURIComponent(source)}`]);
  window.svdashParts = JSON.parse(parts);
  run({ type: "importmap", textContent: JSON.stringify({ imports: Object.fromEntries(imports) }) });
  run({ type: "module", textContent: 'import "handout/main.js";' });
  run({ textContent: plotly });
})();
