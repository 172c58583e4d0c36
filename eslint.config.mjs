// Lints the scripts that tsc checks: those that start with the line "// @ts-check".
import { readdirSync, readFileSync } from "node:fs";

import js from "@eslint/js";
import globals from "globals";

const checked = readdirSync(new URL("assets", import.meta.url))
  .map((name) => `assets/${name}`)
  .filter((path) => path.endsWith(".js") && readFileSync(new URL(path, import.meta.url), "utf8").startsWith("// @ts-check"));

export default [
  { ignores: [".*/", "build/"] },
  {
    files: checked,
    languageOptions: { sourceType: "script", globals: { ...globals.browser, svdash: "readonly" } },
    rules: { ...js.configs.recommended.rules, eqeqeq: ["error", "smart"], "prefer-const": "error", strict: ["error", "global"] },
  },
];
