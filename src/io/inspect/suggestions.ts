/** The commands that suit a file. */
import { quoted } from "../../data/errors.js";
import { findColumn } from "../../data/table.js";
import type { FileSummary } from "./types.js";

/** What the file was read as. */
export type Kind = "curves" | "landmarks" | "matrices" | "surfaces" | "table";

/** A curve with fewer points says little alone, and borrows from the others. */
const SPARSE_POINTS = 12;
/** A daily rhythm needs a day, less an epoch, with a point every few hours. */
const DAY = { hours: 20, longestEpoch: 6 };

/** Columns x1, x2 and x3 also read as a wide table of curves. */
function areUnitVectors({ columns, values }: FileSummary): boolean {
  const coordinates = columns.filter((name) => /^x\d+$/.test(name));
  return (
    coordinates.length > 1 &&
    Math.max(-(values?.least ?? 2), values?.most ?? 2) <= 1
  );
}

function forCurves(summary: FileSummary): string[] {
  const { value, time, points, span, subjects, timeUnit, unit, epoch } =
    summary;
  const several = (...names: string[]): string[] =>
    subjects! > 1 ? names : [];
  if (
    value &&
    value.columns.length > 1 &&
    !summary.layout.includes("column for each")
  )
    return [
      ...several("elastic distance", "elastic mean"),
      ...(value.columns.length === 2 ? ["shape gp"] : []),
      ...(subjects === 1 && value.columns.join() === "x,y"
        ? ["lsq --formula x"]
        : []),
      ...(!time && points?.least === points?.most
        ? several("shape procrustes")
        : []),
    ];
  if (areUnitVectors(summary)) return ["direction vmf"];
  const mayBeDaily =
    span &&
    span.median >= DAY.hours &&
    span.median / points!.median <= DAY.longestEpoch &&
    (timeUnit || unit || epoch);
  if (mayBeDaily)
    return ["rhythm fit", "rhythm measures", ...several("rhythm study")];
  if (points!.most < 2) return [];
  return points!.median < SPARSE_POINTS
    ? several("sparse curves")
    : several("register variational", "elastic align", "elastic distance");
}

const ANGLE = /^(angle|theta|phi|psi|azimuth|bearing|heading|direction)\d*$/i;

function forTable(summary: FileSummary): string[] {
  const { columns, value, time, subjects, rows } = summary;
  const has = (...names: string[]): boolean =>
    names.every((name) => findColumn(columns, name) >= 0);
  const angles = columns.filter((name) => ANGLE.test(name));
  if (has("dec", "inc")) return ["direction vmf", "direction kent"];
  if (has("from", "to")) return ["stiefel network"];
  if (angles.length > 0)
    return [
      `${angles.length > 1 ? "torus fit" : "direction vmf"} --angles ${quoted(angles.join())}`,
    ];
  // With a row for each subject, the rows make one sample.
  const pooled = subjects === rows && rows > 1 ? " --id none" : "";
  const named = pooled + (value ? "" : " --value COLUMN");
  return [
    `lsq${named} --formula TERMS`,
    `bootstrap${named}`,
    ...(time && !value ? ["inspect --value COLUMN"] : []),
  ];
}

/** `flags` are those that the file was read with. */
export function commandsFor(
  kind: Kind,
  summary: FileSummary,
  flags: string[],
): string[] {
  const commands = {
    curves: () => forCurves(summary),
    landmarks: () => [
      "shape procrustes",
      findColumn(summary.columns, "t") >= 0
        ? "shape dynamics"
        : "shape distance",
      // These formats also hold outlines and curves.
      ...(/TPS|Slicer/.test(summary.format) ? ["elastic distance"] : []),
    ],
    matrices: () => [
      summary.subjects! > 1 ? "stiefel langevin" : "stiefel network",
    ],
    surfaces: () => ["sparse surfaces"],
    table: () => forTable(summary),
  }[kind]();
  return (commands.length > 0 ? commands : forTable(summary)).map((command) => {
    const [name, ...own] = command.split(/ (?=--)/);
    return ["warpstat", name, quoted(summary.source), ...flags, ...own].join(
      " ",
    );
  });
}
