/** The specimens of one or more files as one table: id,landmark,x,y[,z]. */
import { InputError, listSome } from "../../data/errors.js";
import { requireEqualCounts } from "../../data/landmark-order.js";
import { fromColumns } from "../columns.js";
import { type ReadOptions, warn } from "../options.js";
import type { Format, Rows } from "../rows.js";
import { matchLabels } from "./labels.js";
import { nameSpecimens } from "./names.js";
import { turned } from "./slicer.js";

export interface Specimen {
  /** The file, and the line if it holds several. */
  place: string;
  id?: string;
  image?: string;
  dimension: number;
  /** What a coordinate is multiplied by. */
  scale?: number;
  axes?: "LPS" | "RAS";
  points: number[][];
  labels?: string[];
  outlines: number[][][];
  /** Why the outlines cannot be used. */
  outlineFault?: string;
}

export interface SpecimenFile {
  source: string;
  format: Format;
  /** Its name, if it is one of a folder or list, or its format holds one specimen. */
  stem?: string;
  specimens: Specimen[];
}

type Named = Specimen & { name: string };

/** Scales are applied to all specimens or to none, so that units are never mixed. */
function usesScales(
  all: Named[],
  source: string,
  options: ReadOptions,
): boolean {
  const unscaled = all.filter(({ scale }) => !scale).map(({ name }) => name);
  if (unscaled.length === 0 || unscaled.length === all.length)
    return unscaled.length === 0;
  const differ = new Set(all.flatMap(({ scale }) => scale ?? [])).size > 1;
  if (differ) options.onUnscaled?.(unscaled);
  const sizes = differ
    ? "cannot be compared, since the scales differ"
    : "compare only if all images have one scale";
  warn(
    options,
    `${source}: specimen ${listSome(unscaled, 20)} lacks SCALE=, so no scale was applied to any. Shapes are not affected, but sizes are in the units of the images and ${sizes}.`,
  );
  return false;
}

/** Whether outlines are read, and not landmarks. */
function takesOutlines(
  all: Named[],
  source: string,
  options: ReadOptions,
): boolean {
  if (options.outline !== undefined) return options.outline > 0;
  if (!all.some((one) => one.outlines.length > 0 || one.outlineFault))
    return false;
  if (all.every(({ points }) => points.length === 0)) return true;
  if (options.reads !== "curves") return false;
  const areWhole = all.every(
    (one) => one.outlines.length > 0 && !one.outlineFault,
  );
  const [fault] = all.flatMap(({ outlineFault }) => outlineFault ?? []);
  warn(
    options,
    areWhole
      ? `${source} has both landmarks and outlines, and the outlines were read. --outline 0 takes the landmarks as the curve.`
      : `The landmarks of ${source} were read as the curves, since not every specimen has an outline to read. ${fault ?? ""}`.trim(),
  );
  return areWhole;
}

/** With their outlines for points. As curves, several outlines of one specimen stay apart. */
function asOutlines(
  all: Named[],
  source: string,
  options: ReadOptions,
): Named[] {
  const { outline, reads } = options;
  const chosen = all.map(({ outlines, outlineFault, place }) => {
    if (outlineFault) throw new InputError(outlineFault);
    if (outlines.length < (outline ?? 1))
      throw new InputError(
        `${place}: this specimen has no outline ${outline ?? 1}.`,
      );
    return outline ? [outlines[outline - 1]] : outlines;
  });
  const staysApart =
    reads !== "landmarks" && chosen.some(({ length }) => length > 1);
  if (staysApart && reads)
    warn(
      options,
      `${source} has several outlines to a specimen. Each is a curve, such as ${all[0].name}_1; --outline N takes one of each specimen.`,
    );
  const curves = all.flatMap((one, s) =>
    (staysApart ? chosen[s] : [chosen[s].flat()]).map((points, k) => ({
      ...one,
      name: staysApart ? `${one.name}_${k + 1}` : one.name,
      labels: undefined,
      points,
    })),
  );
  if (reads !== "landmarks") return curves;
  requireEqualCounts(
    curves.map(({ name, points }) => ({ name, count: points.length })),
  );
  if (!outline)
    warn(
      options,
      `${source} has no landmarks, so the points of its outlines were taken as landmarks, in their order.`,
    );
  return curves;
}

function checkPoints(all: Named[], source: string, options: ReadOptions): void {
  const [{ dimension }] = all;
  for (const one of all) {
    if (one.dimension !== dimension)
      throw new InputError(
        `${one.place}: this specimen is not in ${dimension} dimensions like the first.`,
      );
  }
  const empty = all.filter(({ points }) => points.length === 0);
  if (empty.length === all.length)
    throw new InputError(`${source} holds no points.`);
  if (empty.length > 0)
    warn(
      options,
      `Left out, for having no points: specimen ${listSome(empty.map(({ name }) => name))}.`,
    );
  const isMarked = (at: number[]): boolean => at.every((x) => x === -1);
  if (all.some(({ axes, points }) => !axes && points.some(isMarked)))
    warn(
      options,
      `${source} has landmarks at -1, tpsDig's mark for a missing one. If so, give --na=-1.`,
    );
}

export function specimenRows(
  files: SpecimenFile[],
  folder: string,
  options: ReadOptions,
): Rows {
  const source = files.length > 1 ? folder : files[0].source;
  const names = nameSpecimens(files, options);
  let all = files
    .flatMap(({ specimens }) => specimens)
    .map((one, s): Named => ({ ...one, name: names[s] }));
  const isScaled = usesScales(all, source, options);
  if (takesOutlines(all, source, options))
    all = asOutlines(all, source, options);
  checkPoints(all, source, options);
  all = all.filter(({ points }) => points.length > 0);
  const labels =
    options.reads !== "curves" && all.every((one) => one.labels)
      ? matchLabels(
          all.map(({ name, labels }) => ({ name, labels: labels! })),
          options,
        )
      : undefined;

  const hasLps = all.some(({ axes }) => axes === "LPS");
  const header = ["id", "landmark", ..."xyz".slice(0, all[0].dimension)];
  const data = header.map((): unknown[] => []);
  all.forEach(({ name, points, scale, axes }, s) =>
    points.forEach((point, k) => {
      const at = hasLps && axes === "RAS" ? turned(point) : point;
      const cells = [
        name,
        labels?.[s][k] ?? k + 1,
        ...at.map((x) => (isScaled ? x * scale! : x)),
      ];
      cells.forEach((cell, c) => data[c].push(cell));
    }),
  );
  // Codes for missing points were applied before the scales.
  const rows = fromColumns(
    { source, names: header, data },
    { ...options, na: [], decimal: "." },
  );
  return { ...rows, format: files[0].format };
}
