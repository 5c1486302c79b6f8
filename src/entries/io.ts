/** `warpstat/io`: files in and out. */
export type { Configuration, Landmarks } from "../data/landmarks.js";
export type { Matrices } from "../data/matrices.js";
export type { Observations } from "../data/observations.js";
export type { Surface } from "../data/surfaces.js";
export { inspectFile } from "../io/inspect/inspect.js";
export type { FileInspection } from "../io/inspect/types.js";
export type { ReadOptions } from "../io/options.js";
export {
  readLandmarks,
  readMatrices,
  readObservations,
  readSurfaces,
} from "../io/read-containers.js";
export {
  type CurveColumns,
  readCurves,
  streamCurves,
} from "../io/read-curves.js";
export { readTable, streamTables } from "../io/read-table.js";
export { encodeFile, type FileFormat, saveFile } from "../io/save.js";
export type { Source } from "../io/source.js";
