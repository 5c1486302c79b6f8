import js from "@eslint/js";
import tseslint from "typescript-eslint";

/** Lowest first. A layer may import only from itself and the layers before it. */
const layers = [
  "numerics",
  "data",
  "trace",
  "runtime",
  "kernels",
  "methods",
  "io",
  "report",
  "cluster",
  "entries",
  "cli",
];

const importRules = layers.slice(0, -1).map((layer, level) => {
  const patterns = [
    {
      regex: `^(\\.\\./)+(${layers.slice(level + 1).join("|")})/`,
      message: `src/${layer} may import only from the layers below it.`,
    },
  ];
  if (layer !== "cluster") {
    patterns.push({
      regex: "^node:",
      allowTypeImports: true,
      message: "This layer also runs in browsers: use nodeModule().",
    });
  }
  if (level > layers.indexOf("runtime")) {
    patterns.push({
      regex: "/runtime/(gpu|cpu)/",
      message: "Only the runtime knows the back ends: run a job.",
    });
  }
  return {
    files: [`src/${layer}/**/*.ts`],
    rules: { "no-restricted-imports": ["error", { patterns }] },
  };
});

export default tseslint.config(
  { ignores: ["**/dist", ".cache"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    rules: {
      eqeqeq: "error",
      "no-eval": "error",
      "no-new-func": "error",
      "@typescript-eslint/no-unused-vars": [
        "error",
        { argsIgnorePattern: "^_", ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ["src/**/*.ts", "scripts/**/*.ts", "bench/**/*.ts", "demos/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": [
        "error",
        { allowExpressions: true },
      ],
    },
  },
  importRules,
  { files: ["**/*.js"], languageOptions: { globals: { URL: "readonly" } } },
);
