/** Embeds shaders and worker scripts in JavaScript, for the build and the tests. */
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync, type Plugin } from "esbuild";

const shaders = fileURLToPath(new URL("../shaders", import.meta.url));
const HASH = "?code-hash";
const WORKER = "?worker-source";

function compact(wgsl: string): string {
  return wgsl.replace(/\/\/.*/g, "").replace(/^ +/gm, "");
}

/** `import code from "any.wesl?all-shaders"` gives every shader's text by name. */
function allShadersModule(): string {
  const entries = readdirSync(shaders, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".wesl"))
    .map((file) => file.replaceAll("\\", "/"))
    .sort()
    .map((name) => [
      name,
      compact(readFileSync(resolve(shaders, name), "utf8")),
    ]);
  return `export default ${JSON.stringify(Object.fromEntries(entries))};`;
}

/** `import shader from "x.wesl"` gives the file with all that it imports. */
function shaderModule(file: string): string {
  const text = readFileSync(file, "utf8");
  const name = relative(shaders, file).replaceAll("\\", "/");
  const imports = new Set(
    Array.from(text.matchAll(/package::(\w+)::(\w+)/g))
      .filter(([, folder]) => folder !== "generated")
      .map(([, folder, module]) => resolve(shaders, folder, `${module}.wesl`)),
  );
  const code = compact(text);
  const names = [...imports].map((_, i) => `import${i}`);
  return [
    ...[...imports].map((path, i) => `import ${names[i]} from ${quote(path)};`),
    `export default { name: ${quote(name.replaceAll("../", ""))},`,
    `  code: ${quote(code)}, imports: () => [${names.join()}] };`,
  ].join("\n");
}

/** `import source from "./x.ts?worker-source"` gives x.ts bundled, as text. */
function workerModule(file: string): string {
  const { outputFiles } = buildSync({
    entryPoints: [file],
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  return `export default ${quote(outputFiles[0].text)};`;
}

/** `import hash from "./x.ts?code-hash"` changes with x.ts and all that it imports, but not with comments. */
function hashModule(file: string): string {
  const { outputFiles } = buildSync({
    entryPoints: [file],
    bundle: true,
    minify: true,
    format: "esm",
    legalComments: "none",
    // Shaders have hashes of their own.
    external: ["*.wesl"],
    write: false,
  });
  const hash = createHash("sha256").update(outputFiles[0].text).digest("hex");
  return `export default ${quote(hash)};`;
}

function quote(text: string): string {
  return JSON.stringify(text);
}

/** The JavaScript for an embedded file, or undefined for any other file. */
export function embed(id: string): string | undefined {
  if (id.endsWith(".wesl")) return shaderModule(id);
  if (id.endsWith("?all-shaders")) return allShadersModule();
  if (id.endsWith(HASH)) return hashModule(id.slice(0, -HASH.length));
  if (id.endsWith(WORKER)) return workerModule(id.slice(0, -WORKER.length));
  return undefined;
}

export const embedPlugin: Plugin = {
  name: "embed",
  setup(build) {
    build.onLoad({ filter: /\.(wesl|ts)$/ }, ({ path, suffix }) => {
      const contents = embed(path + suffix);
      return contents ? { contents, resolveDir: dirname(path) } : undefined;
    });
  },
};
