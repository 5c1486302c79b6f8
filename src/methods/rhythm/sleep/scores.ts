/** Scores each minute as asleep or awake. */
import { InputError } from "../../../data/errors.js";
import { checkChoice, checkInteger } from "../../../data/options.js";
import type { RecordingNotes } from "../../../data/recording-notes.js";
import { scoreMinutes } from "../../../kernels/rhythm/minutes.js";
import type { Run } from "../../../runtime/run.js";
import { hoursAt, type Minutes } from "../minutes.js";
import { type Algorithm, ALGORITHMS, type ScoringOptions } from "./types.js";

export type Scoring = Required<ScoringOptions>;

/** The defaults for periods are ActiLife's, after Tudor-Locke and others (2014). */
export function scoringFrom(options: ScoringOptions): Scoring {
  const minutes = (
    name: keyof ScoringOptions,
    usual: number,
    min = 1,
  ): number => checkInteger(name, options[name] ?? usual, { min });
  const minPeriod = minutes("minPeriod", 160);
  return {
    algorithm: checkChoice("algorithm", options.algorithm, ALGORITHMS),
    onsetMinutes: minutes("onsetMinutes", 5),
    wakeMinutes: minutes("wakeMinutes", 10),
    minPeriod,
    maxPeriod: minutes("maxPeriod", 1440, minPeriod),
    minMoving: minutes("minMoving", 0, 0),
  };
}

export interface Scorable {
  minutes: Minutes;
  algorithm: Algorithm;
  /** Known at once for the device's scores. */
  asleep?: Uint8Array;
}

function deviceScores(
  minutes: Minutes,
  spans: NonNullable<RecordingNotes["asleep"]>,
  id: string,
): Uint8Array {
  if (!Array.isArray(spans) || !spans.every((span) => span?.from <= span?.to))
    throw new InputError(
      `Subject ${id}: asleep must be a list of { from, to }.`,
    );
  const asleep = new Uint8Array(minutes.values.length);
  const placeOf = (hours: number): number =>
    Math.max(0, Math.floor(60 * (hours - hoursAt(minutes, 0)) + 0.04));
  for (const { from, to } of spans) asleep.fill(1, placeOf(from), placeOf(to));
  return asleep;
}

/** Undefined if the recording cannot be scored so: the published weights are for counts alone. */
export function scorable(
  minutes: Minutes,
  { id, asleep }: { id: string } & RecordingNotes,
  wanted: Scoring["algorithm"],
): Scorable | undefined {
  const isCounts = minutes.unit === "counts";
  const algorithm =
    wanted !== "auto" ? wanted : isCounts ? "cole-kripke" : "device";
  if (algorithm !== "device")
    return isCounts ? { minutes, algorithm } : undefined;
  return (
    asleep && { minutes, algorithm, asleep: deviceScores(minutes, asleep, id) }
  );
}

/** Fills in `asleep`. */
export async function addScores(
  run: Run,
  recordings: Scorable[],
): Promise<void> {
  for (const [algorithm, entry] of [
    ["sadeh", "sadeh"],
    ["cole-kripke", "coleKripke"],
  ] as const) {
    const some = recordings.filter(
      (recording) => recording.algorithm === algorithm,
    );
    if (some.length === 0) continue;
    const scores = await scoreMinutes(
      run,
      some.map(({ minutes }) => minutes.values),
      entry,
    );
    some.forEach((recording, i) => (recording.asleep = scores[i]));
  }
}
