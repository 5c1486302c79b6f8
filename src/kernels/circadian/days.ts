/** Folded days as shaders/circadian/curve.wesl reads them. */
import { Packer } from "../packing.js";

export interface Day {
  /** Cosines and sines of the bins' phases. Days that share them store them once. */
  phases: [ArrayLike<number>, ArrayLike<number>];
  /** Radians from the model's time origin to the day's phase 0. */
  turn: number;
  count: ArrayLike<number>;
  mean: ArrayLike<number>;
  n: number;
  /** The sum of squares within bins. */
  within: number;
}

const DAY = 8;

/** Offsets are stored as reals. Multiples of 16 stay exact in f32 up to 2^28. */
export const aligned = (length: number): number => 16 * Math.ceil(length / 16);

export function packDays(days: Day[]): Float64Array {
  const packer = new Packer();
  const entries = new Float64Array(aligned(DAY * days.length));
  packer.add(entries);
  days.forEach(({ phases, turn, count, mean, n, within }, i) => {
    const bins = aligned(count.length);
    const [phasesAt] = phases.map((column) => packer.add(column, bins));
    const [countsAt] = [count, mean].map((column) => packer.add(column, bins));
    entries.set([bins, phasesAt, countsAt, turn, n, within], DAY * i);
  });
  return packer.finish("f64") as Float64Array;
}

/** Rough operations for one pass over every bin. */
export function passCost(days: Day[]): number {
  return days.reduce((total, { count }) => total + 20 * count.length + 1500, 0);
}
