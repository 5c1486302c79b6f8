/** Packs samples as the `Problem` and `Resampling` of shaders/lsq/problem.wesl. */
import type { Precision } from "../../runtime/job.js";
import { boundsOf } from "../lsq/layout.js";
import { Packer, quadsIn } from "../packing.js";
import { layersOf } from "./layers.js";
import { type Sample, type Scheme, seriesLength, unitCount } from "./sample.js";

/** For each unit, the first unit of its stratum and the stratum's size. */
function strataColumns(sizes: number[], units: number): Float32Array[] {
  const [firsts, counts] = [new Float32Array(units), new Float32Array(units)];
  let first = 0;
  for (const size of sizes) {
    firsts.fill(first, first, first + size);
    counts.fill(size, first, first + size);
    first += size;
  }
  return [firsts, counts];
}

/** The series, and one block more from its start. */
function wrapped(series: ArrayLike<number>, blockLength: number): Float64Array {
  const longer = new Float64Array(series.length + blockLength);
  longer.set(series);
  return longer.copyWithin(series.length, 0, blockLength);
}

export class SamplePacker {
  readonly data = new Packer();
  readonly settings = new Packer();
  private readonly headers = new Map<Sample, number[]>();

  constructor(
    private readonly scheme: Scheme,
    private readonly precision: Precision,
  ) {}

  /** The sample's header, for the replicates from `firstReplicate` on. */
  header(sample: Sample, firstReplicate: number): number[] {
    if (!this.headers.has(sample)) this.headers.set(sample, this.pack(sample));
    return this.headers.get(sample)!.with(11, firstReplicate);
  }

  private pack(sample: Sample): number[] {
    const { data, settings, scheme } = this;
    const {
      columns,
      response,
      residuals = [],
      clusters,
      strata,
      blockLength = 1,
      start = [],
    } = sample;
    const quads = quadsIn(response.length);
    const ones = new Float32Array(response.length).fill(1);
    const padded = (values: ArrayLike<number>): number =>
      data.add(values, 4 * quadsIn(values.length)) / 4;
    const drawsResiduals = scheme.blocks && scheme.kind !== "cases";
    const layers = drawsResiduals ? layersOf(sample) : undefined;
    const units = unitCount(sample);
    return [
      quads,
      data.addColumns(columns) / 4,
      data.addColumns([response]) / 4,
      padded(sample.weights ?? ones),
      settings.add(start),
      settings.add(
        boundsOf(start.length, this.precision, sample.lower, sample.upper),
      ),
      settings.add(sample.penalty ?? []),
      ...sample.key,
      0,
      seriesLength(sample),
      units,
      blockLength,
      layers ? layers.length / (4 * quads) : 0,
      strata ? data.addColumns(strataColumns(strata, units)) / 4 : 0,
      padded(layers ?? clusters ?? []),
      scheme.kind === "cases" ? 0 : padded(sample.scale ?? ones),
      settings.add(
        drawsResiduals ? wrapped(residuals, blockLength) : residuals,
      ),
    ];
  }
}
