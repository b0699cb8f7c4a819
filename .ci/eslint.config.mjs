import js from "@eslint/js";
import globals from "globals";

const dash = {React: "readonly", ReactDOM: "readonly", Plotly: "readonly", dash_clientside: "readonly"};

export default [
  {ignores: [".venv"]},
  js.configs.recommended,
  {rules: {"eqeqeq": "error", "no-shadow": "error", "no-var": "error", "prefer-const": "error"}},
  {files: ["assets/**"], ignores: ["**/*.ts", "**/*.css", "**/*.svg"], languageOptions: {globals: {...globals.browser, ...dash}}},
  {files: ["tests/**/*.mjs"], languageOptions: {globals: globals.node}},
];
