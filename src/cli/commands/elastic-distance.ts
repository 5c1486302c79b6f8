import { InputError } from "../../data/errors.js";
import { textsIn } from "../../data/table.js";
import type { ElasticDistances } from "../../methods/elastic/distance.js";
import { defineCommand } from "../command.js";
import { describeSolver, DISTANCE_FLAGS, POLYGON_FLAGS } from "../elastic.js";
import { choice, inputFile, number } from "../flags.js";
import { MEMORY_FLAG } from "../long-run-flags.js";
import { describeRun } from "../summary.js";

/** Each pair once, if the matrix is symmetric. */
function* pairRows({
  ids,
  referenceIds,
  amplitude,
  phase,
  total,
  solver,
}: ElasticDistances): Iterable<object> {
  const columns = referenceIds ?? ids;
  for (const [i, first] of ids.entries()) {
    for (
      let j = referenceIds || solver === "fdasrvf" ? 0 : i + 1;
      j < columns.length;
      j++
    )
      yield {
        first,
        second: columns[j],
        amplitude: amplitude[i][j],
        phase: phase[i][j],
        ...(total && { total: total[i][j] }),
      };
  }
}

export default defineCommand({
  name: "elastic distance",
  summary: "Amplitude and phase distances between curves",
  hasShards: true,
  flags: {
    ...DISTANCE_FLAGS,
    solver: choice(
      ["lattice", "exact", "fdasrvf"],
      "a slope limit (an upper bound), none, or that package's value (lattice)",
    ),
    references: inputFile("compare each curve with these curves instead"),
    pairs: inputFile(
      "only the pairs in its columns first and second, with their warps",
    ),
    matrix: choice(
      ["amplitude", "phase", "total"],
      "the matrix for --out FILE.npy (amplitude)",
    ),
    neighbours: number("K", "keep only each curve's K nearest"),
    ...MEMORY_FLAG,
    ...POLYGON_FLAGS,
  },
  example: [
    "warpstat simulate elastic --subjects 12 --out curves.csv",
    "warpstat elastic distance curves.csv --out distances.csv",
  ],
  async run({ options, input, out }) {
    const { alignElasticPairs, elasticDistances, elasticNeighbours } =
      await import("../../entries/elastic.js");
    const figures = (): Promise<
      typeof import("../../report/elastic/distance.js")
    > => import("../../report/elastic/distance.js");
    if (options.pairs && (options.references || options.neighbours))
      throw new InputError(
        "--pairs cannot go with --references or --neighbours.",
      );
    const curves = await input.curves();
    if (options.pairs) {
      const list = await input.table(options.pairs);
      const seconds = textsIn(list, "second");
      const pairs = textsIn(list, "first").map((first, k) => [
        first,
        seconds[k],
      ]);
      const result = await alignElasticPairs(curves, pairs, options);
      return {
        result,
        table: result.pairs.map(
          ({ first, second, amplitude, phase, total }) => ({
            first,
            second,
            amplitude,
            phase,
            total,
          }),
        ),
        summary: [
          describeSolver(result),
          `${pairs.length} pairs in ${describeRun(result.run)}.`,
        ],
        report: async () => (await figures()).pairsReport(result),
      };
    }
    const references = options.references
      ? await input.curves(options.references)
      : undefined;
    if (options.neighbours !== undefined) {
      const result = await elasticNeighbours(curves, {
        ...options,
        references,
      });
      const table = result.neighbours.flatMap((nearest, i) =>
        nearest.map(({ id, ...distances }, k) => ({
          first: result.ids[i],
          second: id,
          rank: k + 1,
          ...distances,
        })),
      );
      return { result, table, summary: [describeSolver(result)] };
    }
    const { needsBlocks, writeDistances } =
      await import("../large-distances.js");
    if (needsBlocks(curves, { ...options, references }, out))
      return writeDistances(curves, { ...options, references }, out);
    const result = await elasticDistances(curves, { ...options, references });
    return {
      result,
      table: { [Symbol.iterator]: () => pairRows(result)[Symbol.iterator]() },
      matrix: result[options.matrix ?? "amplitude"] ?? result.amplitude,
      summary: [
        describeSolver(result),
        `${curves.length} curves in ${describeRun(result.run)}.`,
      ],
      report: async () => (await figures()).distanceReport(result, curves),
    };
  },
});
