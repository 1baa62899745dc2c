import js from "@eslint/js";
import imports from "eslint-plugin-import-x";
import globals from "globals";

/** A folder may import only from those that follow it here. */
const LAYERS = [
  "workbench",
  "configurator/views",
  "configurator/dialogs",
  "configurator/widgets",
  "configurator/view-model",
  "shared",
  "client",
  "messages",
].map((folder) => `static/${folder}`);

const upwardImports = LAYERS.slice(1).map((target, above) => ({
  target,
  from: LAYERS.slice(0, above + 1),
}));

export default [
  { ignores: ["static/vendor"] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    plugins: { "import-x": imports },
    rules: {
      "import-x/no-cycle": "error",
      "import-x/no-restricted-paths": ["error", { zones: upwardImports }],
      "import-x/no-unresolved": "error",
      eqeqeq: ["error", "smart"],
      "no-eval": "error",
      "no-var": "error",
      "prefer-const": "error",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Users' text must stay text: use a template.",
        })),
      ],
    },
  },
];
