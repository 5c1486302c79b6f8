/** Takes a cohort through a method in batches, so that memory stays bounded. */
import {
  type Curve,
  type CurveInput,
  type CurveStream,
  eachCurve,
  toCurve,
} from "../../data/curves.js";
import type { Run } from "../../runtime/run.js";
import { Share } from "../../runtime/shards.js";

export type Cohort = readonly CurveInput[] | CurveStream;

export interface Steps<Prepared, Row> {
  /** Reduces a subject to what the kernels need, as soon as it arrives. */
  prepare(curve: Curve): Prepared;
  /** The numbers that a prepared subject holds on to. */
  size(prepared: Prepared): number;
  finish(batch: Prepared[]): Promise<Row[]>;
}

/** The first batch is small, so that the device starts while the host prepares. */
const FIRST_BATCH = 2 ** 16;
const LARGEST_BATCH = { cpu: 2 ** 19, other: 2 ** 22 };

/** A number of a batch is held several times over, in each of four batches under way. */
const BYTES_PER_NUMBER = 256;

async function* subjectsOf(run: Run, cohort: Cohort): AsyncIterable<Curve> {
  if (!(Symbol.asyncIterator in Object(cohort)))
    return yield* eachCurve(cohort as CurveInput[]);
  let position = 0;
  let asked = performance.now();
  for await (const input of cohort as CurveStream) {
    run.readSeconds += (performance.now() - asked) / 1000;
    yield toCurve(input, position++);
    asked = performance.now();
  }
}

/** One row for each subject, in order of first appearance. */
export function mapCohort<Prepared, Row extends { id: string }>(
  run: Run,
  cohort: Cohort,
  steps: Steps<Prepared, Row>,
  share = Share.none(run),
): Promise<Row[]> {
  return run.quietly(async (progress) => {
    if (share.isMerging) {
      share.end();
      return [...share.stored<Row>()];
    }
    const rows = new Map<string, Row>();
    const seen = new Map<string, number>();
    const running: Promise<Row[]>[] = [];
    let batch: Prepared[] = [];
    let room = FIRST_BATCH;
    let batchSize = FIRST_BATCH;

    const launch = (): void => {
      running.push(steps.finish(batch));
      // Its failure is reported when its turn comes.
      running.at(-1)!.catch(() => undefined);
      batch = [];
    };
    const collect = async (leave: number): Promise<void> => {
      while (running.length > leave) {
        for (const row of await running.shift()!) rows.set(row.id, row);
        // While a stream lasts, its reader knows best how far along the run is.
        if (Array.isArray(cohort))
          progress("fitting", rows.size, cohort.length);
        else if (leave === 0) progress("fitting", rows.size, seen.size);
      }
    };

    for await (const curve of subjectsOf(run, cohort)) {
      await run.breathe();
      if (!seen.has(curve.id)) seen.set(curve.id, seen.size);
      if (!share.owns(seen.get(curve.id)!)) continue;
      batch.push(steps.prepare(curve));
      room -= steps.size(batch.at(-1)!);
      if (room > 0) continue;
      launch();
      await collect(3);
      const isLocal = !run.workers && (await run.engine.isCpuOnly());
      const largest = Math.min(
        LARGEST_BATCH[isLocal ? "cpu" : "other"],
        run.spareBytes / BYTES_PER_NUMBER,
      );
      room = batchSize = Math.min(2 * batchSize, largest);
    }
    launch();
    await collect(0);
    for (const row of rows.values()) share.save(seen.get(row.id)!, row);
    share.end();
    return [...rows.values()];
  });
}
