/** What a column of values holds, as far as its name and its table tell. */
import type { Unit } from "../../data/recording-notes.js";
import type { Rows } from "../rows.js";
import { FALSE_ZERO } from "./codes.js";
import { firstColumn, hasColumns } from "./names.js";

export interface Signal {
  unitOf(values: Float64Array): Unit | undefined;
  /** Turns the format's missing codes into NaN, in place. */
  recode?(values: Float64Array): void;
}

/** The columns that serve as values where none is called value or activity. */
export const USUAL_VALUES = [
  "PAXMTSM",
  "PAXINTEN",
  "acc",
  "ENMO",
  "enmoTrunc",
  "LFENMO",
  "ENMOa",
  "MAD",
  "BFEN",
  "HFEN",
  "axis1",
  "counts",
];

const BY_NAME: [RegExp, Unit][] = [
  [/^(PAXM(TS|X|Y|Z)M|mims([ _]?units?)?)$/i, "mims"],
  [
    /^(PAXINTEN|axis ?[123]|activity[ _]?counts?|vector[ _]?magnitude|NeishabouriCount_\w+)$/i,
    "counts",
  ],
  [/^(acceleration|acc|enmo|mad)[ _]?(\(mg\)|mg$)/i, "mg"],
  [/^(acceleration|acc|enmo|mad)[ _]?(\(g\)|g$)/i, "g"],
  [
    /^(PAXLX\w+|PAXSTEP|steps|lux|(white|red|green|blue)?[ _]?light|temp(erature)?|heart[ _]?rate|angle[xyz]?|MET)$/i,
    "other",
  ],
];

/** GGIR gives these in g or in mg, depending on the part that wrote them. */
const ACCELERATION = /^((LF)?ENMOa?|enmo(Trunc|Abs)|MAD|[BH]FEN(plus)?)$/i;

/** A day's mean is about 0.03 g, or 30 mg, and no sensor reads past 16 g. */
function gOrMg(values: Float64Array): Unit {
  let [total, count, most] = [0, 0, 0];
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    total += value;
    count++;
    most = Math.max(most, value);
  }
  return total < 0.5 * count && most <= 16 ? "g" : "mg";
}

/** NHANES 2011-14 has -0.01 for "could not be computed". No real value is negative. */
function recodeNhanes(values: Float64Array): void {
  for (let i = 0; i < values.length; i++)
    if (values[i] < FALSE_ZERO) values[i] = values[i] < 0 ? NaN : 0;
}

/** The Oxford tool's stamps end in a zone's name, such as [Europe/London]. */
export function hasNamedZones(rows: Rows): boolean {
  const first = rows.sample?.[0]?.[firstColumn(rows, "time")] ?? "";
  return hasColumns(rows, "acc") && first.endsWith("]");
}

/** The Oxford tool's time series, with or without its classes of behaviour. */
export function isOxford(rows: Rows): boolean {
  return (
    hasNamedZones(rows) ||
    (hasColumns(rows, "time", "acc") &&
      firstColumn(rows, "imputed", "MET", "sedentary") >= 0)
  );
}

function unitByLayout(rows: Rows, name: string): Unit | undefined {
  if (rows.isDevice) {
    const isCount = /^(value|vm|counts|activi|aktivit|attivit|atividad)/i;
    return isCount.test(name) && !/intensity/i.test(name) ? "counts" : "other";
  }
  if (/^activity$/i.test(name) && hasColumns(rows, "linetime")) return "counts";
  const isGgir = firstColumn(rows, "timenum", "invalidepoch") >= 0;
  return /^acc$/i.test(name) && (isGgir || isOxford(rows)) ? "mg" : undefined;
}

export function signalOf(rows: Rows, column: number): Signal {
  const name = rows.names[column];
  const unit =
    BY_NAME.find(([names]) => names.test(name))?.[1] ??
    unitByLayout(rows, name);
  return {
    unitOf: !unit && ACCELERATION.test(name) ? gOrMg : () => unit,
    recode: /^PAX(M[A-Z]+M|INTEN)$/i.test(name) ? recodeNhanes : undefined,
  };
}

/** A table of days does not name its values, but NHANES' other columns may tell. */
export function dayTableSignal(rows: Rows): Signal {
  if (firstColumn(rows, "PAXCAL", "PAXSTAT") >= 0)
    return { unitOf: () => "counts" };
  return /(^|[^a-z\d])PAXMTSM/i.test(rows.stem ?? "")
    ? { unitOf: () => "mims", recode: recodeNhanes }
    : { unitOf: () => undefined };
}

/** Whether the column holds a body's movement, so that its times are a clock's. */
export function isMovement(rows: Rows, column: number): boolean {
  const unit = signalOf(rows, column).unitOf(new Float64Array());
  return unit
    ? unit !== "other"
    : /^(activity|counts)$/i.test(rows.names[column]);
}
