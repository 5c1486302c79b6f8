/** The options of the cleaning step, checked and completed. */
import { InputError } from "../../../data/errors.js";
import {
  checkChoice,
  checkInteger,
  checkNumber,
} from "../../../data/options.js";
import { type Unit, UNITS } from "../../../data/recording-notes.js";

export const RULES = ["auto", "choi", "troiano", "marks", "none"] as const;
export const DAY_KINDS = ["all", "weekdays", "weekends"] as const;
export const SPIKE_COUNTS = ["consecutive", "total"] as const;
export const WEEKDAYS = [
  "monday",
  "tuesday",
  "wednesday",
  "thursday",
  "friday",
  "saturday",
  "sunday",
] as const;

export interface CleanOptions {
  /**
   * How unworn time is found, beside the recording's own marks. Default "auto":
   * stillness that is unlike the subject's sleep. "marks" trusts the marks alone.
   * "none" takes the rows as they stand, and does only what other options ask.
   */
  clean?: (typeof RULES)[number];
  /**
   * Minutes. Masks every run of zeros that is this long, in place of "auto". For
   * "choi" (90) and "troiano" (60) it is the rule's shortest unworn period.
   */
  nonWear?: number;
  /** For "choi" and "troiano": the minutes of movement that do not end a period. Default 2. */
  spikeMinutes?: number;
  /** For "choi": the minutes of zeros needed either side of such movement. Default 30. */
  spikeWindow?: number;
  /** For "troiano": a minute with more counts always ends a period. Default 100. */
  spikeCeiling?: number;
  /** For "troiano": whether `spikeMinutes` limits each spike (default) or their total. */
  spikes?: (typeof SPIKE_COUNTS)[number];
  /** Drops clock days with fewer hours of data. Default 0: a part of a day is kept. */
  validHours?: number;
  /** Leaves out subjects with fewer days of `validHours`, or else of 16 hours. Default 0. */
  minDays?: number;
  /** The clock days to keep. Default "all". */
  days?: (typeof DAY_KINDS)[number];
  /** The day of t = 0, for recordings that have no dates. */
  startDay?: (typeof WEEKDAYS)[number];
  /** Seconds. Default: the shortest epoch that every recording can be brought to. */
  epoch?: number;
  /** The unit of the values. Default: what the file says, or else what they look like. */
  unit?: Unit;
  /** A gap of this many days starts another visit. Default 14; 0 pools all visits. */
  visitGap?: number;
}

export type CleanSettings = Required<
  Omit<CleanOptions, "startDay" | "epoch" | "unit">
> &
  Pick<CleanOptions, "startDay" | "epoch" | "unit"> & {
    /** Whether the rhythm sought is daily, as the rules for stillness and times assume. */
    isDaily: boolean;
    period: number;
    /** Whether the caller has said what the unit of time is. */
    trustsTimes: boolean;
    /** Whether `epoch` is the caller's choice, rather than found in the cohort. */
    isEpochAsked: boolean;
    /** Whether recordings with different epochs are brought to one. */
    matchesEpochs: boolean;
    /** Methods that take each subject once keep the visit with most data. */
    visits: "each" | "longest";
  };

/** The shortest unworn period in each rule's paper, in minutes. */
const PUBLISHED_MINUTES: Record<string, number> = { choi: 90, troiano: 60 };
/** Bodies change over weeks, and a fortnight is longer than a lost battery lasts. */
const VISIT_GAP_DAYS = 14;
/** A rhythm that is slower than this, in hours, is not one of rest and activity. */
const LONGEST_DAILY_PERIOD = 36;

function refuseStraySpikeOptions(options: CleanOptions, rule: string): void {
  const rulesOf = {
    spikeMinutes: ["choi", "troiano"],
    spikeWindow: ["choi"],
    spikeCeiling: ["troiano"],
    spikes: ["troiano"],
  };
  for (const [name, rules] of Object.entries(rulesOf)) {
    if (options[name as keyof CleanOptions] === undefined) continue;
    if (!rules.includes(rule))
      throw new InputError(`Option ${name} needs clean ${rules.join(" or ")}.`);
  }
}

export function cleanSettingsFrom(
  options: CleanOptions & { period?: number; timeUnit?: string },
  visits: CleanSettings["visits"] = "each",
): CleanSettings {
  const clean = checkChoice("clean", options.clean, RULES);
  refuseStraySpikeOptions(options, clean);
  const isDaily = (options.period ?? 24) <= LONGEST_DAILY_PERIOD;
  const fromZero = (name: keyof CleanOptions, usual: number): number =>
    checkNumber(name, options[name] ?? usual, { min: 0 });
  const { startDay, epoch, unit } = options;
  return {
    clean,
    nonWear: fromZero("nonWear", 0) || (PUBLISHED_MINUTES[clean] ?? 0),
    spikeMinutes: fromZero("spikeMinutes", 2),
    spikeWindow: fromZero("spikeWindow", 30),
    spikeCeiling: fromZero("spikeCeiling", 100),
    spikes: checkChoice("spikes", options.spikes, SPIKE_COUNTS),
    validHours: checkNumber("validHours", options.validHours ?? 0, {
      min: 0,
      max: 24,
    }),
    minDays: checkInteger("minDays", options.minDays ?? 0, { min: 0 }),
    days: checkChoice("days", options.days, DAY_KINDS),
    visitGap: fromZero(
      "visitGap",
      clean !== "none" && isDaily ? VISIT_GAP_DAYS : 0,
    ),
    ...(startDay !== undefined && {
      startDay: checkChoice("startDay", startDay, WEEKDAYS),
    }),
    ...(epoch !== undefined && {
      epoch: checkNumber("epoch", epoch, { above: 0, max: 86_400 }),
    }),
    ...(unit !== undefined && { unit: checkChoice("unit", unit, UNITS) }),
    isDaily,
    period: options.period ?? 24,
    trustsTimes: options.timeUnit !== undefined,
    isEpochAsked: epoch !== undefined,
    matchesEpochs: clean !== "none",
    visits,
  };
}
