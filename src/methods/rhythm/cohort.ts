/** Takes a cohort through cleaning and a method in batches, so that memory stays bounded. */
import {
  type Curve,
  type CurveInput,
  type CurveStream,
  eachCurve,
  type Rereadable,
  toCurve,
} from "../../data/curves.js";
import type { Run } from "../../runtime/run.js";
import { Share } from "../../runtime/shards.js";
import { Cleaner } from "./clean/cleaner.js";
import type { CleanSettings } from "./clean/settings.js";
import { outcomeOf, summarise } from "./clean/summary.js";
import type { CleanCurve, Cleaning, Outcome } from "./clean/types.js";

export type Cohort = readonly CurveInput[] | CurveStream;

export interface Steps<Prepared, Row> {
  /** Reduces a recording to what the kernels need, as soon as it arrives. */
  prepare(curve: CleanCurve): Prepared;
  /** The numbers that a prepared recording holds on to. */
  size(prepared: Prepared): number;
  /** A row for each, in their order. */
  finish(batch: Prepared[]): Promise<Row[]>;
}

/** What a shard stores of a recording. Those of format 1 store the row alone. */
interface Part<Row> {
  row: Row;
  outcome?: Outcome;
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

/** The cohort from its start once more, unless it is a stream that cannot do that. */
function rereader(
  run: Run,
  cohort: Cohort,
): (() => AsyncIterable<Curve>) | undefined {
  if (Array.isArray(cohort)) return () => subjectsOf(run, cohort);
  const { again } = cohort as Rereadable;
  return again && (() => subjectsOf(run, again()));
}

async function nextBatchSize(run: Run, last: number): Promise<number> {
  const isLocal = !run.workers && (await run.engine.isCpuOnly());
  return Math.min(
    2 * last,
    LARGEST_BATCH[isLocal ? "cpu" : "other"],
    run.spareBytes / BYTES_PER_NUMBER,
  );
}

/** Runs the steps on a stream of recordings, with a few batches under way at once. */
async function computeParts<Prepared, Row>(
  run: Run,
  curves: AsyncIterable<CleanCurve>,
  steps: Steps<Prepared, Row>,
  onDone: (done: number, isLast: boolean) => void,
): Promise<Map<string, Part<Row>>> {
  const parts = new Map<string, Part<Row>>();
  const running: Promise<Required<Part<Row>>[]>[] = [];
  let batch: [Prepared, Outcome][] = [];
  let [room, batchSize] = [FIRST_BATCH, FIRST_BATCH];

  const launch = (): void => {
    const outcomes = batch.map(([, outcome]) => outcome);
    const finishing = steps.finish(batch.map(([prepared]) => prepared));
    running.push(
      finishing.then((rows) =>
        rows.map((row, i) => ({ row, outcome: outcomes[i] })),
      ),
    );
    // Its failure is reported when its turn comes.
    running.at(-1)!.catch(() => undefined);
    batch = [];
  };
  const collect = async (leave: number): Promise<void> => {
    while (running.length > leave) {
      for (const part of await running.shift()!)
        parts.set(part.outcome.account.id, part);
      onDone(parts.size, leave === 0);
    }
  };

  for await (const curve of curves) {
    const prepared = steps.prepare(curve);
    batch.push([prepared, outcomeOf(curve)]);
    room -= steps.size(prepared);
    if (room > 0) continue;
    launch();
    await collect(3);
    room = batchSize = await nextBatchSize(run, batchSize);
  }
  launch();
  await collect(0);
  return parts;
}

/** This process's share of the recordings, in order of first appearance. */
function ownParts<Prepared, Row>(
  run: Run,
  cohort: Cohort,
  settings: CleanSettings,
  steps: Steps<Prepared, Row>,
  share: Share,
): Promise<Part<Row>[]> {
  const cleaner = new Cleaner(settings);
  const places = new Map<string, number>();
  async function* own(): AsyncIterable<CleanCurve> {
    for await (const curve of cleaner.stream(
      subjectsOf(run, cohort),
      rereader(run, cohort),
    )) {
      await run.breathe();
      if (!places.has(curve.id)) places.set(curve.id, places.size);
      if (share.owns(places.get(curve.id)!)) yield curve;
    }
  }
  return run.quietly(async (progress) => {
    const parts = await computeParts(run, own(), steps, (done, isLast) => {
      // While a stream lasts, its reader knows best how far along the run is.
      if (Array.isArray(cohort))
        progress("fitting", done, Math.max(cohort.length, places.size));
      else if (isLast) progress("fitting", done, places.size);
    });
    // A subject that came again may have other visits than it first seemed to.
    return cleaner.all.flatMap(({ id }, place) => {
      if (parts.has(id)) share.save(place, parts.get(id));
      return parts.get(id) ?? [];
    });
  });
}

/** One row for each subject, or for each of its visits, in order of first appearance. */
export async function mapCohort<Prepared, Row extends { status: string }>(
  run: Run,
  cohort: Cohort,
  settings: CleanSettings,
  steps: Steps<Prepared, Row>,
  share = Share.none(run),
): Promise<{ rows: Row[]; cleaning: Cleaning }> {
  const parts = share.isMerging
    ? Array.from(share.stored<Part<Row> | Row>(), (part): Part<Row> =>
        "row" in part ? part : { row: part },
      )
    : await ownParts(run, cohort, settings, steps, share);
  share.end();
  const rows = parts.map(({ row }) => row);
  const outcomes = parts.flatMap(({ outcome }) => outcome ?? []);
  return {
    rows,
    cleaning: summarise(
      run,
      outcomes,
      rows.map(({ status }) => status),
      settings,
    ),
  };
}

/** Two methods in one pass over the data. The first one's status stands for both. */
export function bothSteps<A, B, RowA extends { status: string }, RowB>(
  first: Steps<A, RowA>,
  second: Steps<B, RowB>,
): Steps<[A, B], { status: string; first: RowA; second: RowB }> {
  return {
    prepare: (curve) => [first.prepare(curve), second.prepare(curve)],
    size: ([a, b]) => first.size(a) + second.size(b),
    async finish(batch) {
      const [firsts, seconds] = await Promise.all([
        first.finish(batch.map(([a]) => a)),
        second.finish(batch.map(([, b]) => b)),
      ]);
      return firsts.map((row, i) => ({
        status: row.status,
        first: row,
        second: seconds[i],
      }));
    },
  };
}
