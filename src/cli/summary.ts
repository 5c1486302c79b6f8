/** Phrases that the terminal summaries share. */
import type { RunRecord } from "../runtime/run.js";

/** "0.31 s on 2 CPU threads (f32)" */
export function describeRun({
  adapter,
  threads,
  precision,
  seconds,
}: RunRecord): string {
  const where = adapter ?? `${threads} CPU thread${threads === 1 ? "" : "s"}`;
  return `${(seconds.read + seconds.compute).toFixed(2)} s on ${where} (${precision})`;
}
