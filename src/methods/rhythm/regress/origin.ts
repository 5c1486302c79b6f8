/** The link log(acrophase) is not circular, so the clock must start away from the peaks. */
import { checkNumber } from "../../../data/options.js";
import { circularMean, unwrapNear, wrap } from "../../../numerics/angles.js";
import type { Run } from "../../../runtime/run.js";
import { MANY_OUTLIERS } from "./outliers.js";
import { type Cosinor, OMEGA, PERIOD } from "./subjects.js";

const MARGIN = 0.05;

/** Hours from the origin to each peak, by the shorter way from the mean peak. */
function unwrapped(cosinors: Cosinor[], origin: number): number[] {
  const hours = cosinors.map(({ acrophase }) => acrophase - origin);
  const { direction } = circularMean(hours, PERIOD);
  return hours.map((x) => unwrapNear(x, direction, PERIOD));
}

/** How far each peak lies beyond the origin, in standard errors. */
function overshoots(cosinors: Cosinor[], origin: number): number[] {
  return unwrapped(cosinors, origin).map(
    (x, i) => (OMEGA * Math.max(-x, x - PERIOD)) / cosinors[i].relativeError,
  );
}

function straddles(cosinors: Cosinor[], origin: number): boolean {
  const beyond = overshoots(cosinors, origin);
  const share = (errors: number): number =>
    beyond.filter((x) => x > errors).length / beyond.length;
  return share(3) >= 0.02 || share(0) >= 0.2;
}

/** Without those who peak in the other half of the day, if they are few enough to be outliers. */
function bulkOf(cosinors: Cosinor[]): Cosinor[] {
  const { direction } = circularMean(
    cosinors.map((each) => each.acrophase),
    PERIOD,
  );
  const near = cosinors.filter(
    ({ acrophase }) =>
      Math.abs(unwrapNear(acrophase - direction, 0, PERIOD)) < PERIOD / 4,
  );
  return near.length >= (1 - MANY_OUTLIERS) * cosinors.length ? near : cosinors;
}

export function chooseOrigin(
  run: Run,
  all: Cosinor[],
  hasOutliers: boolean,
  given?: number,
): number {
  const cosinors = hasOutliers ? bulkOf(all) : all;
  let origin = checkNumber("origin", given ?? 0, { min: 0, below: PERIOD });
  if (!straddles(cosinors, origin)) return origin;
  const { direction } = circularMean(
    cosinors.map((each) => each.acrophase),
    PERIOD,
  );
  const opposite = wrap(Math.round(direction + PERIOD / 2), PERIOD);
  if (given === undefined && opposite !== 0) {
    origin = opposite;
    run.warn(
      `Peaks lie either side of midnight, so acrophase effects count hours from ${origin}:00, opposite the mean peak. Their size depends on that time origin; set it with option origin.`,
    );
  }
  if (straddles(cosinors, origin)) {
    const wayOut =
      origin === opposite
        ? "The peaks are spread round the clock: fit the groups apart."
        : `Try origin ${opposite}.`;
    run.warn(
      `Peaks lie either side of the time origin, hour ${origin}, where the model takes close times to be 24 hours apart. ${wayOut}`,
    );
  }
  return origin;
}

/** Within (0, 24). A peak that only noise has carried over the origin is brought back. */
export function acrophasesFrom(cosinors: Cosinor[], origin: number): number[] {
  const beyond = overshoots(cosinors, origin);
  return unwrapped(cosinors, origin).map((x, i) =>
    Math.min(
      PERIOD - MARGIN,
      Math.max(MARGIN, beyond[i] > 3 ? wrap(x, PERIOD) : x),
    ),
  );
}
