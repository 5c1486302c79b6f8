/** `warpstat/study`: a whole actigraphy study. Apart, since it needs every kernel. */
export { studyRhythms } from "../methods/rhythm/study/study.js";
export type {
  RhythmStudy,
  StudyOptions,
} from "../methods/rhythm/study/types.js";
