// Each back end must draw exactly the indices that the host's Threefry gives.
import { describe, expect, it } from "vitest";
import {
  replicateQuantiles,
  replicateTotals,
  replicateSums,
} from "../../../src/kernels/bootstrap/statistics.js";
import { streamKey } from "../../../src/numerics/random.js";
import { quantile, range, sum } from "../../../src/numerics/summaries.js";
import { threefry } from "../../../src/numerics/threefry.js";
import { Run } from "../../../src/runtime/run.js";
import { BACKENDS } from "../../support/engines.js";

const key = streamKey(3, "draws");
const N = 23;
const REPLICATES = 27;
const rows = range(N);

function draw(replicate, position, size) {
  const block = 4 * Math.floor(position / 16) + (position % 4);
  const bits = threefry(key, [block, replicate, 0, 0])[
    Math.floor(position / 4) % 4
  ];
  return Number((BigInt(bits) * BigInt(size)) >> 32n);
}
const counts = (indices, size = N) =>
  range(size).map((i) => indices.filter((j) => j === i).length);
const inBlocks = (r, length, n = N) =>
  range(n).map((i) => (draw(r, Math.floor(i / length), n) + (i % length)) % n);
const inStrata = (r, i) => (i < 5 ? draw(r, i, 5) : 5 + draw(r, i, N - 5));
const clusters = rows.map((i) => Math.floor(i / 4));
const bins = range(60).map((i) => (i < 30 ? i : i + 7) % N);

function shuffle(r) {
  const order = [];
  for (const i of rows) {
    const j = draw(r, i, i + 1);
    [order[i], order[j]] = [order[j], i];
  }
  return order;
}

const ones = { response: rows.map(() => 1) };
const indices = { response: rows.map(() => 0), residuals: rows };
// Name, scheme, sample, and each row's weight times response in replicate r.
const CASES = [
  [
    "rows",
    { kind: "cases" },
    ones,
    (r) => counts(rows.map((i) => draw(r, i, N))),
  ],
  [
    "strata",
    { kind: "cases" },
    { ...ones, strata: [5, N - 5] },
    (r) => counts(rows.map((i) => inStrata(r, i))),
  ],
  [
    "clusters",
    { kind: "cases" },
    { ...ones, clusters },
    (r) => clusters.map((c) => counts(range(6).map((i) => draw(r, i, 6)))[c]),
  ],
  [
    "blocks",
    { kind: "cases", blocks: true },
    { ...ones, blockLength: 5 },
    (r) => counts(inBlocks(r, 5)),
  ],
  [
    "residuals",
    { kind: "residual" },
    indices,
    (r) => rows.map((i) => draw(r, i, N)),
  ],
  [
    "folded blocks of residuals",
    { kind: "residual", blocks: true },
    { ...indices, residuals: range(60), bins, blockLength: 9 },
    (r) =>
      rows.map((bin) =>
        sum(inBlocks(r, 9, 60).filter((_, i) => bins[i] === bin)),
      ),
  ],
  [
    "wild clusters",
    { kind: "wild" },
    { ...indices, clusters },
    (r) => rows.map((i) => i * (2 * draw(r, clusters[i], 2) - 1)),
  ],
  ["permutations", { kind: "permutation" }, indices, shuffle],
];

describe.each(BACKENDS)("on $name", ({ engine }) => {
  it("blocks that are longer than a workgroup is wide, folded with a gap", async () => {
    const [width, length, blockLength] = [701, 1500, 602];
    const bins = range(length).map((i) => (i < 900 ? i : i + 13) % width);
    const columns = [3, 7].map((k) => range(width).map((bin) => bin % k));
    const response = Array(width).fill(0);
    const [found] = await replicateSums(
      new Run({ engine }),
      [{ key, columns, response, residuals: range(length), bins, blockLength }],
      { scheme: { kind: "residual", blocks: true }, replicates: REPLICATES },
    );
    const total = (column, r) =>
      sum(inBlocks(r, blockLength, length).map((x, i) => x * column[bins[i]]));
    expect(found).toBeNear(
      columns.map((column) => range(REPLICATES).map((r) => total(column, r))),
      { abs: 0 },
    );
  });

  it.each(CASES)("%s", async (_, scheme, sample, expected) => {
    const columns = rows.map((j) => rows.map((i) => Number(i === j)));
    const [found] = await replicateSums(
      new Run({ engine }),
      [{ key, columns, ...sample }],
      { scheme, replicates: REPLICATES },
    );
    expect(
      range(REPLICATES).map((r) => found.map((column) => column[r])),
    ).toBeNear(range(REPLICATES).map(expected), { abs: 0 });
  });

  it("adds up the same rows when it gathers them", async () => {
    const columns = range(5).map((k) => rows.map((i) => i ** (k % 3) + k));
    const resampling = { scheme: { kind: "cases" }, replicates: REPLICATES };
    const [found] = await replicateTotals(
      new Run({ engine }),
      [{ key, columns, strata: [5, N - 5] }],
      resampling,
    );
    const expected = columns.map((column) =>
      range(REPLICATES).map((r) =>
        sum(rows.map((i) => column[inStrata(r, i)])),
      ),
    );
    expect(found).toBeNear(expected, { abs: 0 });
  });

  it("draws from more than 2^16 rows", async () => {
    const n = 70_001;
    const sample = {
      key,
      columns: [range(n).map((i) => i % 97)],
      response: range(n).map(() => 1),
    };
    const [[found]] = await replicateSums(new Run({ engine }), [sample], {
      scheme: { kind: "cases" },
      replicates: 1,
    });
    expect(found[0]).toBe(sum(range(n).map((i) => draw(0, i, n) % 97)));
  });

  it.each([0, 0.3, 0.5, 1])(
    "finds the %f quantile of each resample",
    async (probability) => {
      const response = rows.map((i) => (i * i) % 17);
      const resampling = { scheme: { kind: "cases" }, replicates: REPLICATES };
      const [found] = await replicateQuantiles(
        new Run({ engine }),
        [{ key, columns: [], response }],
        resampling,
        probability,
        (_, y) => y,
      );
      const expected = range(REPLICATES).map((r) =>
        quantile(
          rows.map((i) => response[draw(r, i, N)]),
          probability,
        ),
      );
      expect(found).toBeNear(expected, { abs: 1e-12 });
    },
  );
});
