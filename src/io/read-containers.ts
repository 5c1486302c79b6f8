/** Landmarks, surfaces, matrices and observations, from any file or folder. */
import { type Landmarks, landmarksIn } from "../data/landmarks.js";
import {
  type Matrices,
  matricesIn,
  type MatrixOptions,
} from "../data/matrices.js";
import { completeCurves } from "../data/missing.js";
import {
  type ObservationColumns,
  type Observations,
  observationsIn,
} from "../data/observations.js";
import { withSubjectIds } from "../data/subject-ids.js";
import { type Surface, surfaceOf } from "../data/surfaces.js";
import { type Table, withIdColumn } from "../data/table.js";
import type { CurveOptions } from "./curve-layouts.js";
import { SURFACES } from "./listener.js";
import { type ReadOptions, warn } from "./options.js";
import { type CurveColumns, readCurves } from "./read-curves.js";
import { readTable, readTableAs } from "./read-table.js";
import type { Source } from "./source.js";
import { withHours } from "./time/table-hours.js";

function withSubjects(
  table: Table,
  options: CurveColumns & ReadOptions,
): Table {
  return withSubjectIds(withIdColumn(table, options.id), {
    ...options,
    named: [options.time, options.value].flat(),
    onWarning: (message) => warn(options, message),
  });
}

/** From id,[t,][landmark,]x,y[,z], TPS or 3D Slicer files, or an NPY array of specimens. */
export async function readLandmarks(
  source: Source,
  options: CurveColumns & ReadOptions = {},
): Promise<Landmarks> {
  options.listener?.layout("landmarks, with a row for each");
  let unscaled: string[] | undefined;
  const table = await readTable(source, {
    ...options,
    reads: "landmarks",
    onUnscaled: (ids) => (unscaled = ids),
  });
  const landmarks = landmarksIn(
    withHours(withSubjects(table, options), options.time),
    options,
  );
  return { ...landmarks, ...(unscaled && { unscaled }) };
}

/** From id,t,s,value. */
export async function readSurfaces(
  source: Source,
  options: CurveColumns & ReadOptions = {},
): Promise<Surface[]> {
  const value = ["s", [options.value ?? "value"].flat()[0]];
  const asCurves: CurveOptions = {
    ...options,
    time: options.time ?? "t",
    value,
    isValueImplied: true,
    repeatedTimes: "keep",
  };
  options.listener?.layout(SURFACES);
  const curves = await readCurves(source, asCurves);
  const warner = { warn: (message: string): void => warn(options, message) };
  return completeCurves(warner, curves).map(surfaceOf);
}

/** From id,row,col,value, or an NPY array of matrices. */
export async function readMatrices(
  source: Source,
  options: MatrixOptions & ReadOptions = {},
): Promise<Matrices> {
  options.listener?.layout("matrices, with a row for each cell");
  return matricesIn(
    withSubjects(await readTableAs(source, options, "cells"), options),
    options,
  );
}

/** Columns of numbers, with one row an observation. */
export async function readObservations(
  source: Source,
  options: ObservationColumns & ReadOptions = {},
): Promise<Observations> {
  return observationsIn(
    withIdColumn(await readTable(source, options), options.id, "required"),
    options,
    (message) => warn(options, message),
  );
}
