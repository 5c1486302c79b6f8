/** TPS files, as tpsDig and morphometric packages write them. */
import { InputError } from "../../data/errors.js";
import { parseNumber } from "../../data/table.js";
import type { ReadOptions } from "../options.js";
import type { Specimen } from "./specimens.js";

/** A specimen's lines, from its LM= to the next. */
type Lines = { line: number; key?: string; value: string }[];

/** Outlines that are not given as coordinates. */
const CODED = ["CHAIN", "RADII", "RADIIXY"];

function linesOfSpecimens(text: string): Lines[] {
  const specimens: Lines[] = [];
  text.split("\n").forEach((raw, i) => {
    const content = raw.trim();
    const [, name, value = content] = /^(\w+)\s*=\s*(.*)$/.exec(content) ?? [];
    const key = name?.toUpperCase();
    if (key === "LM" || key === "LM3") specimens.push([]);
    if (content && content !== "\x1a")
      specimens.at(-1)?.push({ line: i + 1, key, value });
  });
  return specimens;
}

function specimenOf(source: string, lines: Lines, codes: number[]): Specimen {
  const fail = (line: number, problem: string): never => {
    throw new InputError(`${source}, line ${line}: ${problem}.`);
  };
  const countIn = ({ line, key, value }: Lines[0]): number =>
    /^\d+$/.test(value)
      ? Number(value)
      : fail(
          line,
          `${key}= needs the number of ${key === "POINTS" ? "points" : "landmarks"}`,
        );
  const [top] = lines;
  const dimension = top.key === "LM" ? 2 : 3;
  const pointIn = (value: string): number[] | undefined => {
    const at = value
      .split(/\s+/)
      .map((cell) => parseNumber(cell.replace(",", ".")));
    if (at.length !== dimension || at.includes(undefined)) return undefined;
    return at.map((x) => (codes.includes(x!) ? NaN : x!));
  };

  const fields = new Map<string, string>();
  const landmarks = { count: countIn(top), points: [] as number[][] };
  const outlines: (typeof landmarks)[] = [];
  let open: typeof landmarks | undefined = landmarks;
  let isOutline = false;
  // A fault of the outlines matters only to those who read them.
  let outlineFault: string | undefined;
  for (const entry of lines.slice(1)) {
    const { line, key, value } = entry;
    if (key) fields.set(key, value);
    if (key === "OUTLINES" || key === "CURVES") isOutline = key === "OUTLINES";
    if (key === "POINTS" && isOutline)
      outlines.push((open = { count: Number(value), points: [] }));
    // The points of curves follow the landmarks, as semilandmarks.
    else if (key === "POINTS") (open = landmarks).count += countIn(entry);
    else if (key && CODED.includes(key)) {
      outlineFault ??= `line ${line}: outlines given as ${key}= are not read. Save them as coordinates (POINTS=)`;
      open = undefined;
    } else if (key === "VARIABLES" || key === "OUTLINES") open = undefined;
    else if (!key && open) {
      const point = pointIn(value);
      const problem = `"${value.slice(0, 40)}" is not ${dimension} coordinates`;
      if (point) open.points.push(point);
      else if (open === landmarks) fail(line, problem);
      else outlineFault ??= `line ${line}: ${problem}`;
    }
  }

  const shortfall = (has: number, count: number, what: string): string =>
    `this specimen has ${has} of its ${count} ${what}. The file may be truncated`;
  if (landmarks.points.length !== landmarks.count)
    fail(
      top.line,
      shortfall(landmarks.points.length, landmarks.count, "points"),
    );
  const short = outlines.find(({ count, points }) => points.length !== count);
  if (short)
    outlineFault ??= `line ${top.line}: ${shortfall(short.points.length, short.count, "outline points")}`;
  const promised = Number(fields.get("OUTLINES") ?? 0);
  if (outlines.length < promised)
    outlineFault ??= `line ${top.line}: ${shortfall(outlines.length, promised, "outlines")}`;
  const written = fields.get("SCALE");
  const scale = written ? Number(written.replace(",", ".")) : undefined;
  if (scale !== undefined && !(scale > 0))
    fail(top.line, "this specimen has a SCALE= that is no positive number");
  return {
    place: `${source}, line ${top.line}`,
    id: fields.get("ID"),
    image: fields.get("IMAGE")?.replace(/^.*[\\/]|\.\w+$/g, ""),
    dimension,
    scale,
    points: landmarks.points,
    outlines: outlines.map(({ points }) => points),
    outlineFault: outlineFault && `${source}, ${outlineFault}.`,
  };
}

export function readTps(
  source: string,
  text: string,
  { na = [] }: ReadOptions,
): Specimen[] {
  const codes = na.map(Number);
  return linesOfSpecimens(text).map((lines) =>
    specimenOf(source, lines, codes),
  );
}
