import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default [
  js.configs.recommended,
  { files: ["src/export/**/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["{tests,benches}/**/*.mjs"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  ...typescript.configs.recommended.map(config => ({ ...config, files: ["src/web/**/*.ts"] })),
];
