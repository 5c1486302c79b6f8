/** Finds WebGPU adapters, through `navigator.gpu` or Node's `webgpu`. */
import { inNode } from "../platform.js";
import { type AdapterFacts, mayHaveHardware, probeAdapters } from "./probe.js";

export interface Adapter {
  name: string;
  vendor: string;
  /** Runs on the CPU: fit for checking shaders, never for speed. */
  software: boolean;
  request(): Promise<GPUAdapter | null>;
}

export interface Discovery {
  /** Hardware before software, and the discrete GPU first. */
  adapters: Adapter[];
  /** Why there is none, if there is none. */
  reason?: string;
}

const SOFTWARE = /swiftshader|llvmpipe|lavapipe|basic.render|software/i;

function describe(
  name: string,
  info: AdapterFacts,
  request: Adapter["request"],
): Adapter {
  const software = Boolean(info.isFallbackAdapter) || SOFTWARE.test(name);
  return { name, vendor: info.vendor, software, request };
}

/** Dawn aborts the process if one of these is garbage collected. */
const instances = new Map<string, GPU>();

async function requestFromDawn(key: string): Promise<GPUAdapter | null> {
  const name = "webgpu";
  const dawn = await import(/* @vite-ignore */ /* webpackIgnore: true */ name);
  if (!instances.has(key)) instances.set(key, dawn.create([`adapter=${key}`]));
  return instances.get(key)!.requestAdapter();
}

async function discoverInNode(): Promise<Discovery> {
  const { adapters, reason } = await probeAdapters();
  return {
    adapters: adapters.map(({ key, info }) =>
      describe(key, info, () => requestFromDawn(key)),
    ),
    reason,
  };
}

async function discoverInBrowser(): Promise<Discovery> {
  const { gpu } = navigator;
  if (!gpu) {
    const reason =
      "this browser has no WebGPU, or the page is not on HTTPS or localhost";
    return { adapters: [], reason };
  }
  const adapters: Adapter[] = [];
  for (const powerPreference of ["high-performance", "low-power"] as const) {
    const request: Adapter["request"] = () =>
      gpu.requestAdapter({ powerPreference });
    const info = (await request())?.info;
    if (!info) continue;
    const name = info.description || `${info.vendor} ${info.architecture}`;
    if (adapters.every((known) => known.name !== name)) {
      adapters.push(describe(name, info, request));
    }
  }
  return { adapters, reason: "the browser offers none" };
}

let discovery: Promise<Discovery> | undefined;

export function discoverAdapters(): Promise<Discovery> {
  discovery ??= (inNode ? discoverInNode() : discoverInBrowser()).then(
    ({ adapters, reason }) => ({
      adapters: adapters.toSorted((a, b) => +a.software - +b.software),
      reason: adapters.length === 0 ? reason : undefined,
    }),
  );
  return discovery;
}

export async function findHardware(): Promise<Adapter | undefined> {
  if (inNode && !mayHaveHardware()) return undefined;
  return (await discoverAdapters()).adapters.find(({ software }) => !software);
}
