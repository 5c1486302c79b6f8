/** Chains of the projected normal: shaders/projected/sweep.wesl. */
import shader from "../../../shaders/projected/sweep.wesl";
import { InputError } from "../../data/errors.js";
import { groupRows } from "../../data/table.js";
import type { Rows } from "../../numerics/row-matrices.js";
import { sum } from "../../numerics/summaries.js";
import type { Precision } from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import type { Schedule } from "../mcmc/chains.js";
import { runGibbs } from "../mcmc/gibbs.js";
import { quadsIn } from "../packing.js";
import { type Layout, type ProjectedRows, termsIn, valueOf } from "./layout.js";

export interface ProjectedPrior {
  meanVariance: number;
  gammaVariance: number;
  /** Sigma* is IW(scale I, df), or each variance is IG(df / 2, scale / 2). */
  scale: number;
  df: number;
}

export interface LatentStart {
  lengths: number[];
  labels: number[];
}

const CHUNK_ROWS = 256;
const LANES = 64;
/** Offsets travel as f32, in quads. */
const MOST_NUMBERS = 2 ** 26;

interface Chunk {
  /** Padded with -1 to whole quads. */
  members: number[];
  terms: number[];
}

/** Rows with the same terms go together, so that factors cost no more than their own rows. */
function chunksOf(rows: ProjectedRows): Chunk[] {
  const longest = Math.min(
    CHUNK_ROWS,
    Math.max(32, 4 * quadsIn(Math.ceil(rows.directions.length / LANES))),
  );
  const chunks: Chunk[] = [];
  const patterns = groupRows(
    rows.directions.map((_, i) => termsIn(rows, i).join()),
  );
  for (const members of patterns.values()) {
    const terms = termsIn(rows, members[0]);
    for (let first = 0; first < members.length; first += longest) {
      const some = members.slice(first, first + longest);
      chunks.push({
        terms,
        members: [...some, ...Array<number>(-some.length & 3).fill(-1)],
      });
    }
  }
  return chunks;
}

function pack(
  layout: Layout,
  rows: ProjectedRows,
  prior: ProjectedPrior,
  chunks: Chunk[],
): Float64Array {
  const { dimension, meanTerms } = layout;
  let termsAt = 8 + 6 * chunks.length;
  let valuesAt =
    4 * quadsIn(termsAt + sum(chunks.map(({ terms }) => terms.length)));
  const length =
    valuesAt +
    sum(chunks.map((c) => c.members.length * (dimension + c.terms.length)));
  if (length > MOST_NUMBERS || valuesAt > 2 ** 24)
    throw new InputError(
      `The directions and their covariates come to ${length} numbers, and the limit is ${MOST_NUMBERS}. Take fewer rows or terms.`,
    );
  const data = new Float64Array(length);
  let quads = 0;
  chunks.forEach(({ members, terms }, c) => {
    const inMean = terms.filter((t) => t < meanTerms).length;
    data.set(
      [
        members.length / 4,
        quads,
        valuesAt / 4,
        termsAt,
        inMean,
        terms.length - inMean,
      ],
      8 + 6 * c,
    );
    quads += members.length / 4;
    for (const t of terms) data[termsAt++] = t < meanTerms ? t : t - meanTerms;
    // Padding repeats a row, to keep its arithmetic finite.
    const filled = members.map((i) => (i < 0 ? members[0] : i));
    for (let j = 0; j < dimension; j++)
      for (const i of filled) data[valuesAt++] = rows.directions[i][j];
    for (const t of terms)
      for (const i of filled) data[valuesAt++] = valueOf(rows, i, t);
  });
  data.set([
    chunks.length,
    quads,
    1 / prior.meanVariance,
    1 / prior.gammaVariance,
    prior.scale,
    prior.df,
  ]);
  return data;
}

/** For each chain, each draw's components one after another. */
export async function sampleProjected(
  run: Run,
  model: { layout: Layout; rows: ProjectedRows; prior: ProjectedPrior },
  startOf: (chain: number) => LatentStart,
  schedule: Schedule,
  precision: Precision,
): Promise<Rows[]> {
  const { layout, rows, prior } = model;
  const {
    dimension: k,
    meanTerms: p,
    gammaTerms: q,
    components,
    size,
  } = layout;
  const chunks = chunksOf(rows);
  const order = chunks.flatMap(({ members }) => members);
  const sums =
    1 + Math.max(k * p + (k + 1) * p * p, (k - 1) * q + q * q + (k - 1) ** 2);
  const unknowns = Math.max(k * p, (k - 1) * q);
  const start = (chain: number): Float64Array => {
    const { lengths, labels } = startOf(chain);
    const first = components * size + layout.root;
    const state = new Float64Array(first + 2 * order.length);
    for (let c = 0; c < components; c++) {
      state[c * size] = 1;
      for (let j = 0; j < k - 1; j++) state[c * size + layout.rootAt(j, j)] = 1;
    }
    order.forEach((i, at) => {
      state[first + at] = lengths[i] ?? 1;
      state[first + order.length + at] = labels[i] ?? -1;
    });
    return state;
  };
  const rowWork = sum(
    chunks.map(
      ({ members, terms }) =>
        members.length * (100 + (6 * size) / p + k * (terms.length + 3) ** 2),
    ),
  );
  const [chains] = await runGibbs(
    run,
    {
      ...layout.program(shader, { CHUNK_ROWS, SUMS: sums, UNKNOWNS: unknowns }),
      lanes: LANES,
    },
    [
      {
        id: "projected normal",
        data: pack(layout, rows, prior, chunks),
        start,
        stored: components * size,
        workSize:
          LANES * (components * sums + (2 * k + 1) * CHUNK_ROWS) +
          components * unknowns * (unknowns + 1),
        cost: components * (rowWork + unknowns ** 3),
      },
    ],
    schedule,
    layout.safePrecision(precision),
  );
  return chains.map(({ draws }) =>
    Array.from(draws[0], (_, d) => draws.map((column) => column[d])),
  );
}
