import { defineCommand } from "../command.js";

export default defineCommand({
  name: "devices",
  summary: "List the GPU adapters and the CPU, and what `auto` would choose",
  kind: "information",
  flags: {},
  example: ["warpstat devices"],
  async run() {
    const { listDevices } = await import("../../runtime/devices.js");
    const { Run } = await import("../../runtime/run.js");
    const result = new Run().finish(await listDevices());
    const { adapters, cpu, auto } = result;
    return {
      result,
      table: adapters,
      summary: [
        `CPU: ${cpu.name}, ${cpu.threads} threads`,
        `auto chooses ${auto.adapter ?? "the CPU"}: ${auto.reason}`,
      ],
    };
  },
});
