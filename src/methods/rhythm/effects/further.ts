/** Sleep and activity, as further measures on which to estimate effects. */
import { checkChoice } from "../../../data/options.js";
import type { Run } from "../../../runtime/run.js";
import {
  activitySteps,
  validHoursOf,
  warnOfActivity,
} from "../activity/activity.js";
import { checkCutPoints } from "../activity/cut-points.js";
import type { SubjectActivity } from "../activity/types.js";
import type { CleanSettings } from "../clean/settings.js";
import type { Steps } from "../cohort.js";
import { scoringFrom } from "../sleep/scores.js";
import { sleepSteps, warnOfSleep } from "../sleep/sleep.js";
import type { SubjectSleep } from "../sleep/types.js";
import { clock, type Outcome, plain } from "./outcomes.js";
import { FURTHER, type RhythmEffectsOptions } from "./types.js";

interface Family {
  steps: Steps<unknown, { status: string; subject: object }>;
  outcomes: Outcome[];
  warn(subjects: object[]): void;
}

const SLEEP = [
  ...clock("onset", "midpoint", "wake"),
  ...plain(
    "minutes",
    "periodMinutes",
    "sleepMinutes",
    "wakeMinutes",
    "midpointSd",
  ),
  ...plain("per cent", "efficiency"),
  ...plain("dimensionless", "sri"),
];
const ACTIVITY = [
  ...plain(
    "minutes a day",
    "inactiveMinutes",
    "sedentaryMinutes",
    "lightMinutes",
    "mvpaMinutes",
  ),
  ...plain("chance a minute", "astp", "satp"),
];

function familyOf(
  run: Run,
  name: unknown,
  options: RhythmEffectsOptions,
  cleaning: CleanSettings,
): Family {
  if (checkChoice("also", name, FURTHER) === "sleep")
    return {
      steps: sleepSteps(run, scoringFrom(options)),
      outcomes: SLEEP,
      warn: (subjects) =>
        warnOfSleep(run, subjects as SubjectSleep[], cleaning.clean),
    };
  const validHours = validHoursOf(cleaning);
  return {
    steps: activitySteps(run, checkCutPoints(options.cutPoints), validHours),
    outcomes: ACTIVITY,
    warn: (subjects) =>
      warnOfActivity(run, subjects as SubjectActivity[], validHours),
  };
}

/** A row of the steps has a subject for each family that option `also` names. */
export function furtherMeasures(
  run: Run,
  options: RhythmEffectsOptions,
  cleaning: CleanSettings,
): {
  steps: Steps<unknown[], object[]>;
  outcomes: Outcome[];
  /** Copies the measures into `subjects`, and gives the families' warnings. */
  addTo(subjects: object[], rows: object[][]): void;
} {
  const names = new Set([options.also ?? []].flat());
  const families = [...names].map((name) =>
    familyOf(run, name, options, cleaning),
  );
  return {
    steps: {
      prepare: (curve) => families.map(({ steps }) => steps.prepare(curve)),
      size: (prepared) =>
        families.reduce(
          (total, { steps }, k) => total + steps.size(prepared[k]),
          0,
        ),
      async finish(batch) {
        const rows = await Promise.all(
          families.map(({ steps }, k) =>
            steps.finish(batch.map((one) => one[k])),
          ),
        );
        return batch.map((_, i) => rows.map((family) => family[i].subject));
      },
    },
    outcomes: families.flatMap(({ outcomes }) => outcomes),
    addTo(subjects, rows) {
      families.forEach(({ outcomes, warn }, k) => {
        const own = rows.map((row) => row[k] as Record<string, unknown>);
        warn(own);
        subjects.forEach((subject, i) =>
          Object.assign(
            subject,
            Object.fromEntries(
              outcomes.map(({ measure }) => [measure, own[i][measure]]),
            ),
          ),
        );
      });
    },
  };
}
