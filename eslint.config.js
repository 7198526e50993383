import js from "@eslint/js";
import globals from "globals";

const browser = { ...globals.browser, OpenSeadragon: "readonly" };

export default [
  { ignores: ["target/"] },
  js.configs.recommended,
  { files: ["templates/**"], languageOptions: { globals: browser } },
  { files: ["tests/**"], languageOptions: { globals: { ...browser, ...globals.node } } },
];
