/** The four means that a contrast compares, from sums over a group's subjects. */
import { circularMean, wrap } from "../../../numerics/angles.js";
import { mean } from "../../../numerics/summaries.js";
import type { OwnEstimate } from "./own.js";
import { OMEGA, PERIOD } from "./subjects.js";

/** A group's mean, and one subject's variance about it (NaN for a group of one). */
export interface GroupMean {
  value: number;
  variance: number;
}

export interface Summands {
  /** For each subject. Any group's means follow from the sums of its rows. */
  rows: number[][];
  /** Of amplitude, acrophase, log amplitude and log acrophase, each less a constant. */
  meansOf(sums: ArrayLike<number>, n: number): GroupMean[];
}

function arithmetic(total: number, squares: number, n: number): GroupMean {
  const spread = Math.max(squares - (total * total) / n, 0);
  return { value: total / n, variance: n > 1 ? spread / (n - 1) : NaN };
}

/**
 * The mean direction m, in hours. A subject's influence on it is sin(angle - m) / R,
 * with R the mean resultant length, so one that peaks 12 hours away has almost none.
 */
function circular(
  [cos, sin, sinSquared, cosSin]: number[],
  n: number,
): GroupMean {
  const length = Math.hypot(cos, sin);
  const [c, s] = [cos / length, sin / length];
  const across =
    sinSquared * c * c - 2 * cosSin * c * s + (n - sinSquared) * s * s;
  const spread = Math.max(across, 0) / ((OMEGA * length) / n) ** 2;
  return {
    value: Math.atan2(sin, cos) / OMEGA,
    variance: n > 1 ? spread / (n - 1) : NaN,
  };
}

export function summandsOf(own: OwnEstimate[]): Summands {
  // Centred, so that sums of squares keep their digits.
  const typical = mean(own.map(({ amplitude }) => amplitude));
  const { direction } = circularMean(
    own.map(({ hours }) => hours),
    PERIOD,
  );
  return {
    rows: own.map(({ amplitude, hours }) => {
      const [a, logA] = [amplitude - typical, Math.log(amplitude / typical)];
      const angle = OMEGA * (hours - direction);
      const [c, s] = [Math.cos(angle), Math.sin(angle)];
      return [a, a * a, logA, logA * logA, c, s, s * s, c * s];
    }),
    meansOf(sums, n) {
      const [a, aSquared, logA, logASquared, ...ofAngles] = Array.from(sums);
      const timing = circular(ofAngles, n);
      const hours = wrap(direction + timing.value, PERIOD);
      return [
        arithmetic(a, aSquared, n),
        timing,
        arithmetic(logA, logASquared, n),
        { value: Math.log(hours), variance: timing.variance / hours ** 2 },
      ];
    },
  };
}
