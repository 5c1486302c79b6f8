/** Landmarks, surfaces, matrices and observations, from any file or folder. */
import { type Landmarks, landmarksIn } from "../data/landmarks.js";
import {
  type Matrices,
  matricesIn,
  type MatrixOptions,
} from "../data/matrices.js";
import {
  type ObservationColumns,
  type Observations,
  observationsIn,
} from "../data/observations.js";
import { type Surface, surfaceOf } from "../data/surfaces.js";
import { withIdColumn } from "../data/table.js";
import type { ReadOptions } from "./options.js";
import { type CurveColumns, readCurves } from "./read-curves.js";
import { readTable, readTableAs } from "./read-table.js";
import type { Source } from "./source.js";

/** From id,[t,]landmark,x,y[,z], a TPS file, or an NPY array of specimens. */
export async function readLandmarks(
  source: Source,
  options: CurveColumns & ReadOptions = {},
): Promise<Landmarks> {
  return landmarksIn(
    withIdColumn(await readTable(source, options), options.id, "required"),
    options,
  );
}

/** From id,t,s,value. */
export async function readSurfaces(
  source: Source,
  options: CurveColumns & ReadOptions = {},
): Promise<Surface[]> {
  const value = ["s", [options.value ?? "value"].flat()[0]];
  const curves = await readCurves(source, {
    ...options,
    time: options.time ?? "t",
    value,
    repeatedTimes: "keep",
  });
  return curves.map(surfaceOf);
}

/** From id,row,col,value, or an NPY array of matrices. */
export async function readMatrices(
  source: Source,
  options: MatrixOptions & ReadOptions = {},
): Promise<Matrices> {
  return matricesIn(
    withIdColumn(
      await readTableAs(source, options, "cells"),
      options.id,
      "required",
    ),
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
  );
}
