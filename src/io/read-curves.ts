/** Curves from any file or folder. */
import { type Curve, pointCount } from "../data/curves.js";
import { InputError } from "../data/errors.js";
import { MissingRows, warnOfMissing } from "../data/missing.js";
import { twoSpellings } from "../data/spellings.js";
import { isMissingCode, isMissingId } from "../data/subject-choice.js";
import { withoutSubject } from "../data/subject-ids.js";
import { sum } from "../numerics/summaries.js";
import { type CurveColumns, curvesOf } from "./curve-layouts.js";
import { type ReadOptions, warn } from "./options.js";
import { eachRecognised, type Recognised } from "./recordings/layouts.js";
import type { Source } from "./source.js";
import { TimeOrder } from "./time/repeats.js";

export type { CurveColumns };

/** Without the rows whose id is such as NA. One waits until another id can tell it from initials. */
async function* namedSubjects(
  curves: AsyncIterable<Curve>,
  na: string[],
  onUnnamed: (curve: Curve) => void,
): AsyncIterable<Curve> {
  let another: string | undefined;
  const waiting: Curve[] = [];
  for await (const curve of curves) {
    if (isMissingCode(curve.id, na)) {
      onUnnamed(curve);
      continue;
    }
    if (another === undefined && !isMissingId(curve.id)) another = curve.id;
    waiting.push(curve);
    if (another === undefined) continue;
    for (const next of waiting.splice(0))
      if (isMissingId(next.id, another)) onUnnamed(next);
      else yield next;
  }
  yield* waiting;
}

async function* curvesOfFile(
  { rows, options, subjects }: Recognised,
  order: TimeOrder,
): AsyncIterable<Curve> {
  const { column, why, warning } = subjects;
  if (warning) warn(options, warning);
  const columns = column < 0 ? [] : [rows.names[column]];
  options.listener?.choice({ role: "id", columns, why });
  const curves = await curvesOf(rows, order, options);
  if (column < 0) return yield* curves;
  const unnamed = new Map<string, number>();
  yield* namedSubjects(curves, rows.notation.na, (curve) =>
    unnamed.set(curve.id, pointCount(curve)),
  );
  if (unnamed.size > 0)
    warn(
      options,
      withoutSubject(sum([...unnamed.values()]), rows.source, [
        ...unnamed.keys(),
      ]),
    );
}

/** The files of a folder often draw the same warning. */
function onceEach(options: ReadOptions): (message: string) => void {
  const said = new Set<string>();
  return (message) => {
    if (!said.has(message)) warn(options, message);
    said.add(message);
  };
}

async function* eachSubject(
  source: Source,
  given: CurveColumns & ReadOptions,
): AsyncIterable<Curve> {
  const options = {
    ...given,
    emptyCells: new MissingRows(),
    onWarning: onceEach(given),
  };
  const order = new TimeOrder(options);
  const homes = new Map<string, { name: string }>();
  for await (const file of eachRecognised(source, options)) {
    const home = { name: file.rows.source };
    for await (const curve of curvesOfFile(file, order)) {
      const known = homes.get(curve.id) ?? home;
      if (known !== home)
        throw new InputError(
          `Subject ${curve.id} is in both ${known.name} and ${home.name}. Keep each subject in one file.`,
        );
      homes.set(curve.id, home);
      options.listener?.curve(curve);
      yield curve;
    }
  }
  order.report();
  warnOfMissing({ warn: options.onWarning }, options.emptyCells.counts, "cell");
  const spellings = twoSpellings("Subjects' ids", homes.keys(), true);
  if (spellings) warn(options, spellings);
}

/**
 * Yields each subject as soon as its rows end, so a file that is grouped by
 * subject needs little memory. If a subject's rows turn out to be scattered,
 * the file is read again whole, and every subject comes again.
 */
export function streamCurves(
  source: Source,
  options: CurveColumns & ReadOptions = {},
): AsyncIterable<Curve> {
  // See Rereadable. The first reading has given the warnings.
  const again = (): AsyncIterable<Curve> =>
    eachSubject(source, {
      ...options,
      onWarning: () => undefined,
      listener: undefined,
    });
  return Object.assign(eachSubject(source, options), { again });
}

/** Every subject, in order of first appearance, with its points in time order. */
export async function readCurves(
  source: Source,
  options: CurveColumns & ReadOptions = {},
): Promise<Curve[]> {
  const curves = new Map<string, Curve>();
  for await (const curve of streamCurves(source, options))
    curves.set(curve.id, curve);
  return [...curves.values()];
}
