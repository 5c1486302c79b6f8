/** Bundles the entry points, the command and the workers into dist/. */
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { build, type Metafile } from "esbuild";
import { embedPlugin } from "./embed.js";

function sourcesIn(folder: string, ending: string): string[] {
  return fs
    .readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(ending))
    .map((file) => join(folder, file));
}

/** Dependencies are bundled, so their licences travel with the bundle. */
function licences(metafile: Metafile): string {
  const folders = new Set(
    Object.keys(metafile.inputs).flatMap(
      (file) => file.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? [],
    ),
  );
  const packagesByText = new Map<string, string[]>();
  for (const folder of folders) {
    const manifest = JSON.parse(
      fs.readFileSync(join(folder, "package.json"), "utf8"),
    );
    const text = fs
      .readdirSync(folder)
      .filter((file) => /^(licen[cs]e|notice)/i.test(file))
      .map((file) => fs.readFileSync(join(folder, file), "utf8"))
      .join("\n");
    const key = text || `Licence: ${manifest.license}`;
    packagesByText.set(key, [
      ...(packagesByText.get(key) ?? []),
      manifest.name,
    ]);
  }
  return [...packagesByText]
    .map(([text, names]) => `${names.join(", ")}\n\n${text}`)
    .join(`\n${"-".repeat(72)}\n`);
}

/**
 * A page that declares no charset misreads any other byte. esbuild escapes strings,
 * but not regular expressions or comments, whether ours or a dependency's.
 */
function inAscii(code: string): string {
  return code.replace(
    /[\u0080-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

const named = (file: string): string => basename(file, ".ts");
const entries = [
  ...sourcesIn("src/entries", ".ts"),
  ...sourcesIn("src", ".worker.ts"),
];

fs.rmSync("dist", { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: [
    ...entries.map((file) => ({ in: file, out: named(file) })),
    { in: "src/cli/main.ts", out: "cli" },
  ],
  outdir: "dist",
  bundle: true,
  splitting: true,
  // By the dot, runtime/workers.ts tells our chunks from a user's bundler's.
  chunkNames: "[name].[hash]",
  format: "esm",
  target: "es2023",
  platform: "browser",
  external: [
    "node:*",
    "webgpu",
    "bullmq",
    "ioredis",
    "commander",
    "cli-progress",
  ],
  define: {
    COMMAND_FILES: JSON.stringify(
      sourcesIn("src/cli/commands", ".ts").map(named),
    ),
  },
  alias: {
    // Its sources, unlike its build, let unused decompositions be dropped.
    "ml-matrix": "./node_modules/ml-matrix/src/index.js",
    // Without its stand-in for engines that lack Object.defineProperty.
    "@stdlib/utils-define-property":
      "./node_modules/@stdlib/utils-define-property/lib/builtin.js",
  },
  plugins: [embedPlugin],
  legalComments: "none",
  metafile: true,
  logLevel: "warning",
});
for (const file of sourcesIn("dist", ".js"))
  fs.writeFileSync(file, inAscii(fs.readFileSync(file, "utf8")));
fs.chmodSync("dist/cli.js", 0o755);
fs.writeFileSync("dist/THIRD-PARTY-LICENSES.txt", licences(metafile));

if (process.argv.includes("--types")) {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const flags = "--declaration --emitDeclarationOnly --noCheck --rootDir src";
  execFileSync(
    process.execPath,
    [tsc, "--project", "src", ...flags.split(" "), "--outDir", "dist/types"],
    { stdio: "inherit" },
  );
}
