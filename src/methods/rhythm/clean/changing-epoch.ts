/** A recording whose epoch changes on the way, as when two exports are joined. */
import { type Recording, toRecording } from "../recording.js";
import type { Span } from "./bins.js";
import { commonEpoch, inLongerEpochs } from "./common-epoch.js";

/** So many equal steps in a row are a device's epoch, and not rows that went missing. */
const LEAST_RUN = 120;

/** The rows from which each epoch holds, with that epoch in seconds. */
function regimesOf(t: Float64Array): (Span & { seconds: number })[] {
  const regimes: (Span & { seconds: number })[] = [];
  for (let from = 0, to = 1; to < t.length; from = to - 1) {
    // Printed times are rounded, so steps within a tenth of each other are the same.
    const step = t[from + 1] - t[from];
    do to++;
    while (to < t.length && Math.abs(t[to] - t[to - 1] - step) < 0.1 * step);
    const seconds = Math.round(
      (3600 * (t[to - 1] - t[from])) / (to - 1 - from),
    );
    const last = regimes.at(-1);
    if (to - from < LEAST_RUN || seconds === 0 || seconds === last?.seconds)
      continue;
    if (last) last.to = from;
    regimes.push({ from: last ? from : 0, to: t.length, seconds });
  }
  return regimes;
}

/** The recording in an epoch that all its parts can make, or undefined if it has only one. */
export function inOneEpoch(
  { id, t, y, grid }: Recording,
  addsUp: boolean,
): Recording | undefined {
  if (grid && grid.stretches.length < LEAST_RUN) return undefined;
  const regimes = regimesOf(t);
  const epoch = commonEpoch(regimes.map(({ seconds }) => seconds));
  if (!epoch) return undefined;
  const parts = regimes.map(({ from, to, seconds }) =>
    inLongerEpochs(
      {
        t: t.subarray(from, to),
        y: y.subarray(from, to),
        step: seconds / 3600,
      },
      epoch,
      addsUp,
    ),
  );
  const [times, value] = (["t", "y"] as const).map((name) =>
    Float64Array.from(parts.flatMap((part) => [...part[name]])),
  );
  return toRecording({ id, t: times, value, dimension: 1 }, "none");
}
