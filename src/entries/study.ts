/** `warpstat/study`: effects, sleep, activity, and a whole actigraphy study. Apart, to keep `warpstat/rhythm` small. */
export { estimateRhythmEffects } from "../methods/rhythm/effects/effects.js";
export type {
  AdjustedEffect,
  RhythmEffects,
  RhythmEffectsOptions,
} from "../methods/rhythm/effects/types.js";
export { measureActivity } from "../methods/rhythm/activity/activity.js";
export type {
  Activity,
  ActivityOptions,
} from "../methods/rhythm/activity/types.js";
export { scoreSleep } from "../methods/rhythm/sleep/sleep.js";
export type { Sleep, SleepOptions } from "../methods/rhythm/sleep/types.js";
export { studyRhythms } from "../methods/rhythm/study/study.js";
export type {
  RhythmStudy,
  StudyOptions,
} from "../methods/rhythm/study/types.js";
