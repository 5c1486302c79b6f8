/** Seeded random variates on the host. */
import gammaln from "@stdlib/math-base-special-gammaln";
import { threefry, type Words } from "./threefry.js";

/**
 * The key of an independent stream. It depends on what the draws are for and
 * whose they are, so never on the order of subjects, on tiles or on threads.
 */
export function streamKey(
  seed: number,
  purpose: string,
  item: string | number = "",
): Words {
  const text = `${purpose}/${item}`;
  let key: Words = [seed >>> 0, Math.floor(seed / 2 ** 32), text.length, 0];
  for (let at = 0; at < text.length; at += 4) {
    const letters = [0, 1, 2, 3].map((i) => text.charCodeAt(at + i) || 0);
    key = threefry(key, letters as Words);
  }
  return key;
}

export class Random {
  private block: Words = [0, 0, 0, 0];
  private used = 4;
  private readonly counter: Words;
  private spareNormal?: number;

  /** Gives the bits of the shaders' `openStream` with the same arguments. */
  constructor(
    private readonly key: Words,
    first = 0,
    second = 0,
    third = 0,
  ) {
    this.counter = [0, first, second, third];
  }

  bits(): number {
    if (this.used === 4) {
      this.block = threefry(this.key, this.counter);
      this.counter[0]++;
      this.used = 0;
    }
    return this.block[this.used++];
  }

  /** Strictly between the limits. */
  uniform(low = 0, high = 1): number {
    return low + ((high - low) * (this.bits() + 0.5)) / 2 ** 32;
  }

  /** From 0 to `count - 1`. */
  index(count: number): number {
    return Math.floor((this.bits() / 2 ** 32) * count);
  }

  /** Box and Muller's transform. */
  normal(mean = 0, sd = 1): number {
    let z = this.spareNormal;
    this.spareNormal = undefined;
    if (z === undefined) {
      const radius = Math.sqrt(-2 * Math.log(this.uniform()));
      const angle = this.uniform(0, 2 * Math.PI);
      z = radius * Math.cos(angle);
      this.spareNormal = radius * Math.sin(angle);
    }
    return mean + sd * z;
  }

  /** With scale 1 (Marsaglia and Tsang, 2000). */
  gamma(shape: number): number {
    if (!(shape > 0 && shape < Infinity)) return NaN;
    if (shape < 1) return this.gamma(shape + 1) * this.uniform() ** (1 / shape);
    const d = shape - 1 / 3;
    for (;;) {
      const z = this.normal();
      const v = (1 + z / Math.sqrt(9 * d)) ** 3;
      const bound = (z * z) / 2 + d * (1 - v + Math.log(v));
      if (v > 0 && Math.log(this.uniform()) < bound) return d * v;
    }
  }

  /** By inversion, searching outward from the mode. */
  poisson(mean: number): number {
    if (!(mean > 0 && mean < Infinity)) return mean === 0 ? 0 : NaN;
    let [low, high] = [Math.floor(mean), Math.floor(mean)];
    let atLow = Math.exp(low * Math.log(mean) - mean - gammaln(low + 1));
    let atHigh = atLow;
    let left = this.uniform() - atLow;
    while (left > 0 && atHigh > 1e-18) {
      left -= atHigh *= mean / ++high;
      if (left <= 0 || low === 0) continue;
      left -= atLow *= low-- / mean;
      if (left <= 0) return low;
    }
    return high;
  }

  /** A copy in random order (Fisher and Yates). */
  shuffled<Item>(items: ArrayLike<Item>): Item[] {
    const result = Array.from(items);
    for (let i = result.length - 1; i > 0; i--) {
      const j = this.index(i + 1);
      [result[i], result[j]] = [result[j], result[i]];
    }
    return result;
  }
}
