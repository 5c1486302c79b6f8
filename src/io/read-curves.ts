/** Curves from any file or folder. */
import type { Curve } from "../data/curves.js";
import { InputError } from "../data/errors.js";
import { type CurveColumns, curvesOf } from "./curve-layouts.js";
import type { ReadOptions } from "./options.js";
import { eachRecognised } from "./recordings/layouts.js";
import type { Source } from "./source.js";
import { TimeOrder } from "./time/repeats.js";

export type { CurveColumns };

async function* eachSubject(
  source: Source,
  options: CurveColumns & ReadOptions,
): AsyncIterable<Curve> {
  const order = new TimeOrder(options);
  const homes = new Map<string, { name: string }>();
  for await (const { rows, options: own } of eachRecognised(source, options)) {
    const home = { name: rows.source };
    for await (const curve of await curvesOf(rows, order, own)) {
      const known = homes.get(curve.id) ?? home;
      if (known !== home)
        throw new InputError(
          `Subject ${curve.id} is in both ${known.name} and ${home.name}. Keep each subject in one file.`,
        );
      if (rows.subject) homes.set(curve.id, home);
      yield curve;
    }
  }
  order.report();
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
    eachSubject(source, { ...options, onWarning: () => undefined });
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
