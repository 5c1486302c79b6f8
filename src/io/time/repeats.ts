/** Rows of one subject at one time. */
import { type Curve, inTimeOrder, isRising } from "../../data/curves.js";
import { InputError, listSome } from "../../data/errors.js";
import { mean } from "../../numerics/summaries.js";
import { type ReadOptions, warn } from "../options.js";
import { looksPiled } from "./days.js";

const WAY_OUT = "--repeated-times keep, mean, first or last";

function merged(curve: Curve, rule: "mean" | "first" | "last"): Curve {
  const { t, value, dimension } = curve;
  const rowsAt = new Map<number, number[]>();
  t.forEach(
    (time, row) => rowsAt.get(time)?.push(row) ?? rowsAt.set(time, [row]),
  );
  const times = Float64Array.from(rowsAt.keys()).sort();
  const values = new Float64Array(times.length * dimension).map((_, k) => {
    const present = rowsAt
      .get(times[Math.floor(k / dimension)])!
      .map((row) => value[row * dimension + (k % dimension)])
      .filter((x) => !Number.isNaN(x));
    return rule === "mean"
      ? mean(present.sort((a, b) => a - b))
      : (present.at(rule === "first" ? 0 : -1) ?? NaN);
  });
  const repeated = [...rowsAt.values()].filter(({ length }) => length > 1);
  const isPiled = looksPiled(times, repeated.length);
  return { ...curve, t: times, value: values, ...(isPiled && { isPiled }) };
}

/** Puts curves in time order, and notes those whose times need a word. */
export class TimeOrder {
  private readonly repeating = new Set<string>();
  readonly changingClocks = new Set<string>();

  constructor(private readonly options: ReadOptions) {}

  settle(curve: Curve, source: string): Curve {
    if (isRising(curve.t)) return curve;
    const { repeatedTimes: rule } = this.options;
    const ordered = inTimeOrder(curve);
    const repeated = ordered.t.find((time, i, t) => time === t[i - 1]);
    if (repeated === undefined || rule === "keep") return ordered;
    if (rule === "error")
      throw new InputError(
        `${source}: subject ${curve.id} has repeated rows at time ${repeated}. Mend them, or choose ${WAY_OUT}.`,
      );
    if (rule) return merged(curve, rule);
    this.repeating.add(curve.id);
    return ordered;
  }

  /** One warning of each kind, however many subjects it concerns. */
  report(): void {
    const { options, repeating, changingClocks } = this;
    if (changingClocks.size > 0 && !options.clock)
      warn(
        options,
        `The clock changes during the record of subject ${listSome([...changingClocks])}. Times follow the wall clock (--clock local); --clock elapsed counts on instead.`,
      );
    // A table with no column of subjects is subject 1.
    const mayBePooled =
      repeating.size === 1 && repeating.has("1") && !options.id;
    const hint = mayBePooled
      ? " If they are several subjects', name their column with --id."
      : "";
    if (repeating.size > 0)
      warn(
        options,
        `Times are repeated for subject ${listSome([...repeating])}, and all those rows were kept. Settle it with ${WAY_OUT}.${hint}`,
      );
  }
}
