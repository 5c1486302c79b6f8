/** 3D Slicer's markups: .fcsv and .mrk.json. A file is one specimen. */
import { InputError } from "../../data/errors.js";
import { parseNumber } from "../../data/table.js";
import { splitRows } from "../text/cells.js";
import type { Specimen } from "./specimens.js";

const COLUMNS = "id,x,y,z,ow,ox,oy,oz,vis,sel,lock,label,desc,associatedNodeID";
/** Slicer 5 adds a cell after the named ones: 2 for a point that has been placed. */
const UNPLACED = ["0", "1", "3"];
const MILLIMETRES: Record<string, number | undefined> = { mm: 1, um: 1e-3 };
const NOWHERE = [NaN, NaN, NaN];

interface Markup {
  type?: string;
  coordinateSystem?: string;
  /** A unit, or a coded one: its code, the scheme and its meaning. */
  coordinateUnits?: string | string[];
  controlPoints?: {
    label?: string;
    position?: unknown;
    positionStatus?: string;
  }[];
}

function axesOf(source: string, written: string): "LPS" | "RAS" {
  if (/^(0|RAS)$/i.test(written)) return "RAS";
  if (/^(1|LPS)$/i.test(written)) return "LPS";
  throw new InputError(
    `${source} has the coordinate system ${written}. Save it in LPS or RAS.`,
  );
}

/** Between RAS and LPS, either way. */
export function turned([x, y, z]: number[]): number[] {
  return [0 - x, 0 - y, z];
}

export function readFcsv(source: string, text: string): Specimen {
  const field = (name: string): string | undefined =>
    new RegExp(`^#\\s*${name}\\s*=(.*)`, "im").exec(text)?.[1].trim();
  const names = (field("columns") ?? COLUMNS).split(/\s*,\s*/);
  // Some versions leave a carriage return within each row.
  const body = new TextEncoder().encode(text.replace(/\r|^#.*/gm, ""));
  const rows = [...splitRows(body, ",".charCodeAt(0))];
  const points = rows.map(({ cells, line }) => {
    const at = [..."xyz"].map((axis) => cells[names.indexOf(axis)]);
    const point = at.map((cell) => parseNumber(cell ?? "absent"));
    if (point.includes(undefined) || cells.length <= names.indexOf("label"))
      throw new InputError(
        `${source}, line ${line}: the row does not have three coordinates and a label. The file may be truncated.`,
      );
    const isUnplaced =
      cells.length === names.length + 2 && UNPLACED.includes(cells.at(-2)!);
    return isUnplaced ? NOWHERE : (point as number[]);
  });
  return {
    place: source,
    dimension: 3,
    // Files from before the field are in RAS.
    axes: axesOf(source, field("CoordinateSystem") ?? "RAS"),
    points,
    labels: rows.map(({ cells }) => cells[names.indexOf("label")] ?? ""),
    outlines: [],
  };
}

function markupsIn(source: string, text: string): Markup[] {
  let markups: unknown;
  try {
    markups = JSON.parse(text)?.markups;
  } catch (error) {
    throw new InputError(
      `${source} is not valid JSON, and may be truncated: ${(error as Error).message}`,
    );
  }
  if (!Array.isArray(markups))
    throw new InputError(`${source} has no list "markups".`);
  return markups.filter(
    (markup) =>
      Array.isArray(markup?.controlPoints) && markup.controlPoints.length > 0,
  );
}

export function readMarkups(source: string, text: string): Specimen {
  const markups = markupsIn(source, text);
  const axesIn = (markup?: Markup): "LPS" | "RAS" =>
    axesOf(source, markup?.coordinateSystem ?? "LPS");
  const axes = axesIn(markups[0]);
  const pointsOf = (markup: Markup): number[][] => {
    const [unit] = [markup.coordinateUnits || "mm"].flat();
    const size = MILLIMETRES[unit];
    if (!size)
      throw new InputError(`${source} is in ${unit}. Save it in mm or um.`);
    return markup.controlPoints!.map((point, k) => {
      const { position, positionStatus = "defined" } = point ?? {};
      if (positionStatus !== "defined" || !position) return NOWHERE;
      if (
        !Array.isArray(position) ||
        position.length !== 3 ||
        !position.every(Number.isFinite)
      )
        throw new InputError(
          `${source}: the position of point ${k + 1} is not three numbers.`,
        );
      const scaled = position.map((x) => x * size);
      return axesIn(markup) === axes ? scaled : turned(scaled);
    });
  };
  const isCurve = ({ type = "" }: Markup): boolean => /Curve$/.test(type);
  const lists = markups.filter(({ type = "Fiducial" }) => type === "Fiducial");
  // Lines, angles and planes count only where they stand alone.
  const landmarks =
    lists.length > 0 ? lists : markups.filter((m) => !isCurve(m));
  return {
    place: source,
    dimension: 3,
    axes,
    points: landmarks.flatMap(pointsOf),
    labels: landmarks.flatMap(({ controlPoints }) =>
      controlPoints!.map((point) => String(point?.label ?? "").trim()),
    ),
    outlines: markups.filter(isCurve).map(pointsOf),
  };
}
