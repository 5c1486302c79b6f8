/** The simulation designs of the four registration papers. */
import type { Curve } from "../../data/curves.js";
import { checkChoice, checkInteger, checkNumber } from "../../data/options.js";
import { applyWarp, invertWarp, type Warp } from "../../data/registration.js";
import { cumulative, evenGrid } from "../../numerics/interpolation.js";
import { Random, streamKey } from "../../numerics/random.js";
import { SplineBasis } from "../../numerics/splines.js";
import { range, sum } from "../../numerics/summaries.js";

const DESIGNS = [
  "bumps",
  "binary",
  "counts",
  "sine",
  "sine3",
  "peak",
  "peak-wide",
] as const;

export interface RegistrationSimulationOptions {
  /** Default "bumps". */
  design?: (typeof DESIGNS)[number];
  /** Default 20. */
  subjects?: number;
  /** Default by design. */
  points?: number;
  /** The noise's standard deviation. Default by design. */
  noise?: number;
  seed?: number;
}

export interface RegistrationSimulation {
  curves: Curve[];
  truth: {
    grid: number[];
    /** On the link scale for binary curves and counts. */
    template: number[];
    warps: Warp[];
    inverseWarps: Warp[];
    scales: number[];
    /** Empty in designs without landmarks. */
    landmarks: number[][];
  };
}

interface Design {
  grid(points: number): number[];
  points: number;
  noise: number;
  template(t: number): number;
  subject(random: Random): {
    warp: Warp;
    scale: number;
    shift?: number;
    landmarks?: number[];
  };
}

const FINE = evenGrid(0, 1, 401);
const unitGrid = (points: number): number[] => evenGrid(0, 1, points);

/** Wrobel et al. (2019), 4.1. */
const discrete: Design = {
  grid: unitGrid,
  points: 100,
  noise: 0,
  template: (t) =>
    -1.5 * (Math.sin(2 * Math.PI * t) + Math.cos(2 * Math.PI * t)),
  subject(random) {
    const steps = range(3).map(() => random.uniform());
    const beta = cumulative(steps).map((x) => x / sum(steps));
    const warp = {
      from: Array.from(SplineBasis.even(4, 3).evaluate(beta, FINE)),
      to: FINE,
    };
    return { warp, scale: 1 + random.normal(0, Math.sqrt(15 / 322)) / 1.5 };
  },
};

/** Three bumps under the model of Earls and Hooker (2017). */
const bumps: Design = {
  grid: unitGrid,
  points: 61,
  noise: 0,
  template: (t) =>
    sum(
      [2, 3, 2.5].map(
        (height, k) => height * Math.exp(-(((t - 0.25 * (k + 1)) / 0.1) ** 2)),
      ),
    ),
  subject(random) {
    const [a, b] = [random.normal(0, 0.12), random.normal(0, 0.08)];
    const h = cumulative(
      FINE.slice(1).map((t) =>
        Math.exp(a * Math.cos(Math.PI * t) + b * Math.cos(2 * Math.PI * t)),
      ),
    );
    return {
      warp: { from: FINE, to: Array.from(h, (x) => x / h.at(-1)!) },
      scale: random.normal(1, 0.1),
      shift: random.normal(0, 0.2),
    };
  },
};

/** Gervini and Gasser (2004), 3.1 and 3.2. */
function sine(marks: number[], points: number, noise: number): Design {
  const end = marks.length / 2;
  return {
    grid: (count) => evenGrid(0, end, count),
    points,
    noise,
    template: (t) => Math.sin(2 * Math.PI * t),
    subject(random) {
      const landmarks = marks.map(
        (t) => t + Math.max(-0.24, Math.min(0.24, random.normal() / 12)),
      );
      return {
        warp: { from: [0, ...marks, end], to: [0, ...landmarks, end] },
        scale: random.normal(1, 0.1),
        landmarks,
      };
    },
  };
}

/** The time and the height of the maximum of Wang and Gasser's (1998) curve (6). */
export const PEAK = [0.406025, 6.51923];

/** Their 4.3. The middle piece has t - 0.45, without which the curve would jump. */
function peak([a, b, c, d]: number[], points: number, noise: number): Design {
  return {
    grid: (count) => range(count).map((j) => (j + 1) / count),
    points,
    noise,
    template(t) {
      const s1 = 0.25 * (t - 5) ** 2 - 8 * (0.45 - t);
      const s2 = -0.25 * (t + 4) ** 2 + 8 * (t - 0.55);
      if (t <= 0.45) return s1 + 4 * t * Math.sin(31.4 * (0.45 - t));
      return t < 0.55
        ? s1 + 10 * (s2 - s1) * (t - 0.45)
        : s2 + 4 * (1 - t) * Math.sin(31.4 * (t - 0.55));
    },
    subject(random) {
      const [delay, pace] = [random.normal(0, b), random.normal(1, c)];
      const warp = { from: [-delay / pace, (1 - delay) / pace], to: [0, 1] };
      return {
        warp,
        scale: random.normal(1, a),
        shift: random.normal(0, d),
        landmarks: [delay + pace * PEAK[0]],
      };
    },
  };
}

const BY_NAME: Record<(typeof DESIGNS)[number], Design> = {
  bumps,
  binary: discrete,
  counts: discrete,
  sine: sine([0.25, 0.75], 50, Math.SQRT1_2 / 10),
  sine3: sine([0.25, 0.75, 1.25], 30, 0),
  peak: peak([0.4, 0.05, 0.01, 2], 100, 0.5),
  "peak-wide": peak([0.8, 0.1, 0.05, 1.5], 200, 1),
};

export function simulateRegistration(
  options: RegistrationSimulationOptions = {},
): RegistrationSimulation {
  const name = checkChoice("design", options.design, DESIGNS);
  const design = BY_NAME[name];
  const grid = design.grid(
    checkInteger("points", options.points ?? design.points, { min: 4 }),
  );
  const noise = checkNumber("noise", options.noise ?? design.noise, { min: 0 });
  const seed = checkInteger("seed", options.seed ?? 1, { min: 0 });
  const t = Float64Array.from(grid);
  const subjects = range(
    checkInteger("subjects", options.subjects ?? 20, { min: 1 }),
  ).map((i) => {
    const id = String(i + 1);
    const random = new Random(streamKey(seed, "registration", id));
    const { warp, scale, shift = 0, landmarks = [] } = design.subject(random);
    const value = Float64Array.from(applyWarp(invertWarp(warp), grid), (h) => {
      const eta = shift + scale * design.template(h);
      if (name === "binary")
        return +(random.uniform() < 1 / (1 + Math.exp(-eta)));
      return name === "counts"
        ? random.poisson(Math.exp(eta))
        : random.normal(eta, noise);
    });
    return { curve: { id, t, value, dimension: 1 }, warp, scale, landmarks };
  });
  return {
    curves: subjects.map(({ curve }) => curve),
    truth: {
      grid,
      template: grid.map(design.template),
      warps: subjects.map(({ warp }) => warp),
      inverseWarps: subjects.map(({ warp }) => invertWarp(warp)),
      scales: subjects.map(({ scale }) => scale),
      landmarks: subjects.map(({ landmarks }) => landmarks),
    },
  };
}
