import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: [".*/", "build/"] },
  {
    files: ["{assets,tests}/**/*.{js,mjs}"],
    languageOptions: { sourceType: "module", globals: globals.browser },
    rules: { ...js.configs.recommended.rules, eqeqeq: ["error", "smart"], "prefer-const": "error" },
  },
];
