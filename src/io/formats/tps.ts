/** TPS landmark files, as tpsDig and morphometric packages write them. */
import { InputError, listSome } from "../../data/errors.js";
import { parseNumber } from "../../data/table.js";
import { type Columns, positionsOf } from "../columns.js";
import { type ReadOptions, warn } from "../options.js";

interface Specimen {
  line: number;
  count: number;
  dimension: number;
  points: { line: number; at: number[] }[];
  fields: Map<string, string>;
}

function parseSpecimens(
  source: string,
  text: string,
  options: ReadOptions,
): Specimen[] {
  const codes = options.na?.map(Number) ?? [];
  const specimens: Specimen[] = [];
  for (const [i, raw] of text.split("\n").entries()) {
    const [line, content] = [i + 1, raw.trim()];
    const [, name, value] = /^(\w+)\s*=\s*(.*)$/.exec(content) ?? [];
    const key = name?.toUpperCase();
    const last = specimens.at(-1)!;
    if (key === "LM" || key === "LM3") {
      if (!/^\d+$/.test(value))
        throw new InputError(
          `${source}, line ${line}: ${key}= needs the number of landmarks.`,
        );
      specimens.push({
        line,
        count: Number(value),
        dimension: key === "LM" ? 2 : 3,
        points: [],
        fields: new Map(),
      });
    } else if (!content) continue;
    else if (!last)
      throw new InputError(
        `${source}, line ${line}: a specimen must start with LM=.`,
      );
    else if (key) {
      // The points of curves follow the landmarks, as semilandmarks.
      if (key === "POINTS" && !last.fields.has("OUTLINES"))
        last.count += Number(value);
      last.fields.set(key, value);
    } else if (!last.fields.has("OUTLINES") && !last.fields.has("VARIABLES")) {
      const at = content
        .split(/\s+/)
        .map((cell) => parseNumber(cell.replace(",", ".")));
      if (at.length !== last.dimension || at.includes(undefined))
        throw new InputError(
          `${source}, line ${line}: "${content.slice(0, 40)}" is not ${last.dimension} coordinates.`,
        );
      last.points.push({
        line,
        at: at.map((x) => (codes.includes(x!) ? NaN : x!)),
      });
    }
  }
  return specimens;
}

export function readTps(
  source: string,
  text: string,
  options: ReadOptions,
): Columns {
  const specimens = parseSpecimens(source, text, options);
  const [{ dimension }] = specimens;
  const isUnique = (ids: (string | undefined)[]): boolean =>
    ids.every(Boolean) && new Set(ids).size === ids.length;
  const ids = [
    specimens.map(({ fields }) => fields.get("ID")),
    specimens.map(({ fields }) =>
      fields.get("IMAGE")?.replace(/^.*[\\/]|\.\w+$/g, ""),
    ),
  ].find(isUnique);
  if (!ids && specimens.some(({ fields }) => fields.has("ID")))
    warn(
      options,
      `${source}: some ID= lines are missing or repeated, so specimens are numbered from 1.`,
    );
  const unscaled = specimens.filter(({ fields }) => !fields.has("SCALE"));
  if (unscaled.length > 0 && unscaled.length < specimens.length)
    throw new InputError(
      `${source}: the specimens at line ${listSome(unscaled.map(({ line }) => String(line)))} lack SCALE=, which others have, so sizes cannot be compared.`,
    );

  const rows = specimens.flatMap((specimen, s) => {
    const { line, count, points, fields } = specimen;
    const scale = Number(fields.get("SCALE")?.replace(",", ".") ?? 1);
    const fail = (problem: string): never => {
      throw new InputError(
        `${source}, line ${line}: this specimen ${problem}.`,
      );
    };
    if (points.length !== count)
      fail(
        `has ${points.length} of its ${count} points. The file may be truncated`,
      );
    if (specimen.dimension !== dimension)
      fail(`is not in ${dimension} dimensions like the first`);
    if (!(scale > 0)) fail("has a SCALE= that is no positive number");
    return points.map(({ line, at }, k) => ({
      line,
      cells: [ids?.[s] ?? s + 1, k + 1, ...at.map((x) => x * scale)],
    }));
  });
  if (
    specimens.some(({ points }) =>
      points.some(({ at }) => at.every((x) => x === -1)),
    )
  )
    warn(
      options,
      `${source} has landmarks at -1, tpsDig's mark for a missing one. If so, give --na=-1.`,
    );
  // A folder's files name their one specimen.
  const from = !ids && specimens.length === 1 ? 1 : 0;
  const names = ["id", "landmark", ..."xyz".slice(0, dimension)].slice(from);
  return {
    source,
    names,
    unit: "line",
    ...positionsOf(rows.map(({ line }) => line)),
    data: names.map((_, c) => rows.map(({ cells }) => cells[c + from])),
  };
}
