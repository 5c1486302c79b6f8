/** `warpstat/study`: a whole actigraphy study. Apart, since it needs every kernel. */
export {
  type RhythmStudy,
  type StudyOptions,
  studyRhythms,
} from "../methods/rhythm/study/study.js";
