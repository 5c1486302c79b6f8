/**
 * What a file knows about a recording beyond its times and values. Readers only
 * note these things; the cleaning step of the rhythm methods acts on them.
 */

/**
 * "counts" and "mims" add up over an epoch. "mg" and "g" are mean accelerations.
 * "other" is any signal that is not movement, such as a temperature.
 */
export const UNITS = ["counts", "mims", "mg", "g", "other"] as const;
export type Unit = (typeof UNITS)[number];

export const MARKS = ["not-worn", "poor-quality", "imputed"] as const;
export type Mark = (typeof MARKS)[number];

/** The epochs whose times are at least `from` and below `to`, in the hours of `t`. */
export interface MarkedSpan {
  from: number;
  to: number;
  reason: Mark;
}

export interface RecordingNotes {
  /** The unit of the values, where it is known. */
  unit?: Unit;
  /** The day of the week on which t = 0 falls, from 1 (Monday) to 7 (Sunday). */
  weekday?: number;
  /**
   * Time that the device, a wear column or a diary marks as unusable. An empty
   * list says that wear was recorded, and that all of it was good.
   */
  marked?: MarkedSpan[];
  /** When the device or its software scored the subject as asleep. */
  asleep?: { from: number; to: number }[];
  /** @internal Rows of several days had the same times of day, and were merged. */
  isPiled?: boolean;
}

/**
 * The notes that a subject has. They are checked where they are used, since
 * other methods ignore them and a caller may have fields of the same names.
 */
export function notesOf(subject: RecordingNotes): RecordingNotes {
  const { unit, weekday, marked, asleep, isPiled } = subject;
  return {
    ...(unit !== undefined && { unit }),
    ...(weekday !== undefined && { weekday }),
    ...(marked !== undefined && { marked }),
    ...(asleep !== undefined && { asleep }),
    ...(isPiled && { isPiled }),
  };
}
