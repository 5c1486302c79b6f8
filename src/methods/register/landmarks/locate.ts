/** Definitions of landmarks (Wang and Gasser, 1998, Defs. 2.3 and 2.4), and their search. */
import type { Curve } from "../../../data/curves.js";
import { badOption } from "../../../data/options.js";
import {
  locateLandmarks,
  type Resampled,
  tabulate,
  type Tables,
} from "../../../kernels/register/landmarks.js";
import { streamKey } from "../../../numerics/random.js";
import { mean } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { once } from "../curves.js";
import { cellEdges, type Smoother, weightsAt } from "./smoother.js";

export interface Landmark {
  name: string;
  from: number;
  to: number;
  derivative: number;
  /** As in the kernel's `Window`. */
  rule: number[];
}

const FORMS =
  '"max:FROM..TO" or "min:FROM..TO", with ":d1" or ":d2" for a derivative, or "percent:P:I..J" between the earlier extrema I and J';

export function parseLandmarks(
  names: string[],
  usualDerivative: number,
): Landmark[] {
  const landmarks: Landmark[] = [];
  for (const name of names) {
    const [, kind, share, first = "x", last = "x", order] =
      /^(max|min|percent:([^:]+))(?::([^:]+?)\.\.([^:]+))(?::d([012]))?$/.exec(
        name,
      ) ?? [];
    const [from, to] = [+first, +last];
    if (!(from < to)) throw badOption("landmark", name, FORMS);
    if (share === undefined) {
      landmarks.push({
        name,
        from,
        to,
        derivative: +(order ?? usualDerivative),
        rule: [kind === "max" ? 1 : -1],
      });
      continue;
    }
    const [left, right] = [landmarks[from - 1], landmarks[to - 1]];
    if (
      !left?.rule[0] ||
      !right?.rule[0] ||
      !(+share > 0 && +share < 1) ||
      left.from >= right.to
    )
      throw badOption("landmark", name, `${FORMS}, with P between 0 and 1`);
    landmarks.push({
      name,
      from: left.from,
      to: right.to,
      derivative: +(order ?? left.derivative),
      rule: [0, +share, from - 1, to - 1],
    });
  }
  return landmarks;
}

/** For a grid, the weights over each landmark's window, cut to the grid's span. */
export function searchTables(
  landmarks: Landmark[],
  smoother: Smoother,
): (t: Float64Array) => Tables {
  return once((t) => {
    const edges = cellEdges(t);
    const span = [t[0], t.at(-1)!];
    const inside = (x: number): number =>
      Math.max(span[0], Math.min(span[1], x));
    const windows = landmarks.map(({ from, to, derivative, rule }) => ({
      from: inside(from),
      to: inside(to),
      rule,
      weightsAt: (time: number) =>
        weightsAt(edges, { ...smoother, derivative }, time),
    }));
    return tabulate(t.length, span, windows);
  });
}

/** By curve and landmark; NaN where there is none. */
export async function findLandmarks(
  run: Run,
  curves: Curve[],
  tablesFor: (t: Float64Array) => Tables,
): Promise<number[][]> {
  // A replicate without residuals is the curve itself. Centring spares f32.
  const key = streamKey(0, "no draws");
  const samples = curves.map(({ t, value }): Resampled => {
    const level = mean(value);
    return {
      key,
      tables: tablesFor(t),
      fitted: value.map((y) => y - level),
      residuals: new Float64Array(t.length),
    };
  });
  return (await run.quietly(() => locateLandmarks(run, samples, 1))).map(
    (marks) => marks.map(([time]) => time),
  );
}
