/** Sums and quantiles of resamples: shaders/bootstrap/{sums,gather,terms,quantile}.wesl. */
import quantileShader from "../../../shaders/bootstrap/quantile.wesl";
import gatherShader from "../../../shaders/bootstrap/gather.wesl";
import sumsShader from "../../../shaders/bootstrap/sums.wesl";
import termsShader from "../../../shaders/bootstrap/terms.wesl";
import type { Run } from "../../runtime/run.js";
import type { Tape } from "../../trace/tape.js";
import { rowFunctions } from "../../trace/wgsl.js";
import { quadsIn } from "../packing.js";
import {
  replicateNumbers,
  type Replicates,
  type Resampling,
} from "./replicate.js";
import type { Sample } from "./sample.js";

/** For each column, the sum of weight x response x column. All samples have as many. */
export function replicateSums(
  run: Run,
  samples: Sample[],
  resampling: Resampling,
): Promise<Replicates> {
  const width = samples[0]?.columns.length ?? 0;
  return replicateNumbers(run, samples, resampling, {
    program: { shader: sumsShader },
    width,
    cost: ({ response }) => width * (4 * response.length + 100),
  });
}

/** Beyond this many columns, counting the draws first is faster. */
const MOST_GATHERED = 16;

/** For each column, its sum over the rows drawn by the scheme "cases". */
export async function replicateTotals(
  run: Run,
  given: Pick<Sample, "key" | "columns" | "strata" | "blockLength">[],
  resampling: Resampling,
): Promise<Replicates> {
  const samples = given.map((sample) => ({
    ...sample,
    response: new Float32Array(sample.columns[0].length).fill(1),
  }));
  const count = samples[0]?.columns.length ?? 0;
  if (count > MOST_GATHERED || resampling.scheme.blocks)
    return replicateSums(run, samples, resampling);
  const width = 4 * quadsIn(count);
  const byRow = samples.map((sample) => {
    const table = new Float64Array((sample.response.length + 1) * width);
    sample.columns.forEach((column, k) => {
      for (let row = 0; row < column.length; row++)
        table[row * width + k] = column[row];
    });
    return { ...sample, columns: [table] };
  });
  const results = await replicateNumbers(run, byRow, resampling, {
    program: { shader: gatherShader, constants: { FOURS: `${width / 4}u` } },
    width,
    cost: ({ response }) => width * (response.length + 50),
  });
  return results.map((totals) => totals.slice(0, count));
}

/** Weighted sums of a tape's outputs. Its column 0 is the response, 1 the first column. */
export function replicateTerms(
  run: Run,
  samples: Sample[],
  resampling: Resampling,
  terms: Tape,
): Promise<Replicates> {
  const columns = 1 + (samples[0]?.columns.length ?? 0);
  return replicateNumbers(run, samples, resampling, {
    program: {
      shader: termsShader,
      constants: { COLUMNS: `${columns}u`, TERMS: `${terms.outputs.length}u` },
      recipes: { model: { writer: "rows", args: [terms, 0, columns] } },
      generated: { model: rowFunctions(terms, 0, columns) },
    },
    width: terms.outputs.length,
    cost: ({ response }) => 4 * response.length * terms.steps.length,
  });
}

/**
 * A quantile of the response (R's type 7). `decode` maps a response to what it
 * stands for, so that ranks can go to the device and exact values come back.
 */
export async function replicateQuantiles(
  run: Run,
  samples: Sample[],
  resampling: Resampling,
  probability: number,
  decode: (sample: number, response: number) => number,
): Promise<Float64Array[]> {
  const results = await replicateNumbers(run, samples, resampling, {
    program: { shader: quantileShader },
    width: 4,
    uniforms: { probability },
    cost: ({ response }) =>
      10 * (response.length + 64) * (4 + Math.log2(response.length)),
  });
  return results.map(([lows, highs, ranks, counts], sample) =>
    lows.map((low, r) => {
      const share = (counts[r] - 1) * probability + 1 - ranks[r];
      const [below, above] = [decode(sample, low), decode(sample, highs[r])];
      return below + Math.min(1, Math.max(0, share)) * (above - below);
    }),
  );
}
