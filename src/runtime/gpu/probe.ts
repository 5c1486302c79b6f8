/**
 * Lists Node's adapters from a child process. Dawn writes its complaints
 * straight to standard error, and a broken driver can abort the process.
 */
import { nodeModule } from "../platform.js";

export interface Probe {
  /** Each adapter by the name that selects it; the preferred one first. */
  adapters: { key: string; info: AdapterFacts }[];
  reason?: string;
}

export type AdapterFacts = Pick<
  GPUAdapterInfo,
  "vendor" | "device" | "description"
> & {
  isFallbackAdapter?: boolean;
};

/** Dawn lists its adapters only in the error for a name that it lacks. */
const SCRIPT = `
const { create } = await import(process.argv[1]);
const held = (globalThis.held = []);
const open = async (flags) => {
  held.push(create(flags));
  const adapter = await held.at(-1).requestAdapter({ powerPreference: "high-performance" });
  if (!adapter) return undefined;
  const { vendor, device, description, isFallbackAdapter } = adapter.info;
  return { vendor, device, description, isFallbackAdapter };
};
const best = await open([]);
const listing = await open(["adapter=?"]).then(() => "", (error) => error.message);
const adapters = [];
for (const key of new Set(Array.from(listing.matchAll(/name: '(.*)'/g), (m) => m[1]))) {
  const info = await open(["adapter=" + key]).catch(() => undefined);
  if (info) adapters[info.device === best?.device ? "unshift" : "push"]({ key, info });
}
console.log(JSON.stringify(adapters));
`;

/** False where Linux shows no graphics device, which spares the probe. */
export function mayHaveHardware(): boolean {
  const nodes = ["/dev/dri", "/dev/nvidiactl", "/dev/dxg"];
  return (
    process.platform !== "linux" || nodes.some(nodeModule("fs").existsSync)
  );
}

export async function probeAdapters(): Promise<Probe> {
  let path: string;
  try {
    path = nodeModule("module")
      .createRequire(import.meta.url)
      .resolve("webgpu");
  } catch {
    const reason =
      'the optional package "webgpu" is not installed (npm install webgpu)';
    return { adapters: [], reason };
  }
  const url = process.getBuiltinModule("url").pathToFileURL(path).href;
  return new Promise((resolve) => {
    nodeModule("child_process").execFile(
      process.execPath,
      ["--input-type=module", "--eval", SCRIPT, url],
      { timeout: 60_000 },
      (error, output, complaints) => {
        const listing = /^\[.*\]$/m.exec(output)?.[0];
        const adapters = listing ? JSON.parse(listing) : [];
        const detail = /^\w*(?:Error|Warning): (.*)/m.exec(complaints)?.[1];
        const what = error
          ? 'the package "webgpu" does not run here'
          : "no graphics driver offers one";
        resolve({ adapters, reason: detail ? `${what} (${detail})` : what });
      },
    );
  });
}
