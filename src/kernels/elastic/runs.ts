/** The exact alignment of functions: shaders/elastic/runs.wesl. */
import shader from "../../../shaders/elastic/runs.wesl";
import type { Job, Precision } from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";
import { Packer } from "../packing.js";
import { onceEach, type Problem, type Srv } from "./srv.js";

/** The vertices at which a function turns, and its two ends. */
export function turningPoints({ u, count }: Srv): number[] {
  const vertices = [0];
  for (let i = 0, direction = 0; i < count; i++) {
    if (Math.sign(u[i]) * direction < 0) vertices.push(i);
    direction = Math.sign(u[i]) || direction;
  }
  return [...vertices, count];
}

/** Of the edges from `from` up to `to`. */
export function riseAndFall({ u }: Srv, from: number, to: number): number[] {
  const totals = [0, 0];
  for (let i = from; i < to; i++) totals[u[i] > 0 ? 0 : 1] += u[i] * u[i];
  return totals;
}

/** For each problem, the matched vertices between its blocks, from the start to the end. */
export async function matchRuns(
  run: Run,
  problems: Problem[],
  precision: Precision = run.precision,
): Promise<number[][][]> {
  const corners = Array<number[][]>(problems.length);
  const turnsOf = onceEach(turningPoints);
  const runsOf = onceEach((srv) =>
    turnsOf(srv)
      .slice(1)
      .flatMap((to, k) => riseAndFall(srv, turnsOf(srv)[k], to))
      .map((total) => total / (srv.length || 1)),
  );
  const nodesOf = (i: number): number =>
    turnsOf(problems[i].first).length * turnsOf(problems[i].second).length;
  const job: Job = {
    name: "aligning",
    program: { shader },
    items: problems.length,
    cost: (i) => 5 * nodesOf(i) ** 2,
    bytes: (i) => 8 * nodesOf(i),
    tile(first, count, working) {
      const packer = new Packer();
      const pairs = new Uint32Array(5 * count);
      let [table, steps, cost] = [0, 0, 0];
      for (let i = 0; i < count; i++) {
        const [one, other] = [
          problems[first + i].first,
          problems[first + i].second,
        ].map(runsOf);
        pairs.set(
          [
            packer.add(one),
            one.length / 2,
            packer.add(other),
            other.length / 2,
            table,
          ],
          5 * i,
        );
        table += nodesOf(first + i);
        steps = Math.max(steps, one.length / 2);
        // The last row, whose nodes each look back at all before them.
        cost = Math.max(cost, 5 * other.length * nodesOf(first + i));
      }
      return {
        buffers: {
          pairs,
          runs: packer.finish(working),
          gains: table,
          origins: table,
        },
        stages: [{ entry: "matchRuns", count, steps, cost }],
        read: ["origins"],
      };
    },
    collect(first, count, { origins }) {
      for (let i = first, table = 0; i < first + count; table += nodesOf(i++)) {
        const [rows, columns] = [problems[i].first, problems[i].second].map(
          turnsOf,
        );
        const found = [[0, 0]];
        for (let node = nodesOf(i) - 1; node > 0; node = origins[table + node])
          found.splice(1, 0, [
            rows[Math.floor(node / columns.length)],
            columns[node % columns.length],
          ]);
        corners[i] = found;
      }
    },
  };
  await runJob(run, job, precision);
  return corners;
}
