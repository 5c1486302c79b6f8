/** Runs a statistic's shader on resamples that are drawn on the device. */
import { InputError } from "../../data/errors.js";
import type {
  Job,
  Numbers,
  Precision,
  Program,
  Tile,
} from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";
import { quadsIn } from "../packing.js";
import { SamplePacker } from "./pack.js";
import {
  conditionsFor,
  type Sample,
  type Scheme,
  seriesLength,
} from "./sample.js";

export interface Resampling {
  scheme: Scheme;
  replicates: number;
  /** Default: the run's. */
  precision?: Precision;
}

/** A shader whose entry point `main` resamples, then computes. */
export interface Statistic {
  program: Program;
  /** Numbers that it writes for each replicate, to `output` ("results"). */
  width: number;
  output?: string;
  /** Rough operations in one replicate, resampling aside. */
  cost(sample: Sample): number;
  /** For a resumable statistic: the most steps, and the usual number. */
  steps?: { most: number; usual: number };
  uniforms?: Record<string, number>;
  spareQuads?(sample: Sample): number;
  state?(groups: number): Tile["buffers"];
  /** Takes a replicate's numbers, which start at `at`. */
  collect(
    sample: number,
    replicate: number,
    numbers: Numbers,
    at: number,
  ): void;
}

/** Row numbers travel as f32. */
const MOST_ROWS = 2 ** 24;
const DRAW_COST = 24;

export async function replicate(
  run: Run,
  samples: Sample[],
  { scheme, replicates, precision = run.precision }: Resampling,
  statistic: Statistic,
): Promise<void> {
  const longest = samples.reduce(
    (most, sample) => Math.max(most, seriesLength(sample)),
    1,
  );
  if (longest > MOST_ROWS) {
    throw new InputError(
      `The bootstrap takes at most ${MOST_ROWS} rows a subject, not ${longest}.`,
    );
  }
  // An item is a run of replicates of one sample, short enough for any device.
  const repeats = Math.max(
    1,
    Math.min(25, replicates, Math.floor(2 ** 20 / longest)),
  );
  const runs = Math.ceil(replicates / repeats);
  const sampleOf = (item: number): Sample => samples[Math.floor(item / runs)];
  const costOf = (sample: Sample): number =>
    DRAW_COST * seriesLength(sample) + statistic.cost(sample);
  const { program, width, steps, output = "results" } = statistic;

  const job: Job = {
    name: "resampling",
    program: {
      ...program,
      conditions: { ...program.conditions, ...conditionsFor(scheme, samples) },
    },
    items: samples.length * runs,
    cost: (item) => repeats * costOf(sampleOf(item)),
    bytes(item) {
      const sample = sampleOf(item);
      const rows = seriesLength(sample);
      const data =
        item % runs === 0
          ? 4 *
            (sample.response.length * (sample.columns.length + 3) + 2 * rows)
          : 0;
      const scratch =
        4 * sample.response.length + 16 * (statistic.spareQuads?.(sample) ?? 0);
      return data + repeats * (scratch + 8 * width);
    },
    tile(first, count, _, room) {
      const packer = new SamplePacker(scheme, precision);
      const headers: number[] = [];
      let [mostQuads, spareQuads, mostEntries, cost] = [0, 0, 0, 0];
      for (let item = first; item < first + count; item++) {
        const sample = sampleOf(item);
        headers.push(...packer.header(sample, (item % runs) * repeats));
        const entries = sample.bins
          ? seriesLength(sample) / sample.blockLength!
          : seriesLength(sample);
        mostEntries = Math.max(mostEntries, entries);
        mostQuads = Math.max(mostQuads, quadsIn(sample.response.length));
        spareQuads = Math.max(spareQuads, statistic.spareQuads?.(sample) ?? 0);
        cost += costOf(sample) / (steps?.usual ?? 1) / count;
      }
      const groups = count * repeats;
      const scratchQuads = mostQuads + spareQuads;
      const tallyLength = 4 * quadsIn(mostEntries) + 4;
      return {
        buffers: {
          problems: new Uint32Array(headers),
          data: packer.data.finish(precision, room),
          settings: packer.settings.finish(precision),
          scratch: { each: 4 * scratchQuads, groups },
          entries: { each: tallyLength, groups },
          [output]: groups * width,
          ...statistic.state?.(groups),
        },
        uniforms: {
          ...statistic.uniforms,
          repeats,
          replicates,
          mostQuads,
          scratchQuads,
          tallyLength,
          width,
        },
        stages: [{ entry: "main", count: groups, cost, steps: steps?.most }],
        read: [output],
      };
    },
    collect(first, count, outputs) {
      for (let group = 0; group < count * repeats; group++) {
        const item = first + Math.floor(group / repeats);
        const number = (item % runs) * repeats + (group % repeats);
        if (number < replicates) {
          statistic.collect(
            Math.floor(item / runs),
            number,
            outputs[output],
            group * width,
          );
        }
      }
    },
  };
  await runJob(run, job, precision);
}

/** By sample, then by output, then by replicate. */
export type Replicates = Float64Array[][];

export function emptyReplicates(
  samples: number,
  outputs: number,
  replicates: number,
): Replicates {
  return Array.from({ length: samples }, () =>
    Array.from({ length: outputs }, () => new Float64Array(replicates)),
  );
}

/** For a statistic whose numbers are wanted as they are. */
export async function replicateNumbers(
  run: Run,
  samples: Sample[],
  resampling: Resampling,
  statistic: Omit<Statistic, "collect">,
): Promise<Replicates> {
  const results = emptyReplicates(
    samples.length,
    statistic.width,
    resampling.replicates,
  );
  await replicate(run, samples, resampling, {
    ...statistic,
    collect(sample, number, numbers, at) {
      for (let k = 0; k < statistic.width; k++)
        results[sample][k][number] = numbers[at + k];
    },
  });
  return results;
}
