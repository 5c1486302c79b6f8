import { discoverAdapters } from "./gpu/adapters.js";
import { coreCount, inNode, nodeModule } from "./platform.js";

export interface Devices {
  adapters: {
    index: number;
    name: string;
    vendor: string;
    software: boolean;
  }[];
  cpu: { name: string | null; threads: number };
  /** What `backend: "auto"` takes for a large job, and why. */
  auto: { backend: "gpu" | "cpu"; adapter: string | null; reason: string };
}

/** The GPU adapters and the CPU of this machine. */
export async function listDevices(): Promise<Devices> {
  const { adapters, reason: whyNone } = await discoverAdapters();
  const hardware = adapters.find(({ software }) => !software);
  const withoutHardware = whyNone
    ? `no GPU adapter: ${whyNone}`
    : "software adapters are slower than the CPU back end";
  return {
    adapters: adapters.map(({ name, vendor, software }, index) => ({
      index,
      name,
      vendor,
      software,
    })),
    cpu: {
      name: inNode ? (nodeModule("os").cpus()[0]?.model ?? null) : null,
      threads: coreCount(),
    },
    auto: {
      backend: hardware ? "gpu" : "cpu",
      adapter: hardware?.name ?? null,
      reason: hardware
        ? "it is a hardware GPU; small jobs still run on the CPU"
        : withoutHardware,
    },
  };
}
