/** Aligns curves to a given spline mean. */
import type { CurveInput } from "../../data/curves.js";
import { InputError } from "../../data/errors.js";
import { checkFormatVersion } from "../../data/format-version.js";
import { EFFORTS } from "../../kernels/elastic/placement.js";
import { type Result, Run, type RunOptions } from "../../runtime/run.js";
import type { SplineMean } from "./mean.js";
import { placeAll, type Placement, warpOf } from "./placing.js";
import { type Polygon, type PolygonOptions, toPolygons } from "./polygon.js";
import { basisOf, checkSpline, type SplineSettings } from "./spline-options.js";
import { splineTarget, type Target } from "./targets.js";

/** A result of `elasticMean`, or these fields of one. */
export type SplineTemplate = Pick<
  SplineMean,
  keyof SplineSettings | "coefficients"
> & { formatVersion?: number };

export type AlignedToMean = Pick<
  SplineMean,
  "ids" | "distances" | "warps" | "vertexTimes"
>;

export function templateTarget(
  template: SplineTemplate,
  polygons: Polygon[],
): Target {
  const basis = basisOf(checkSpline(template, polygons));
  const [{ id, dimension }] = polygons;
  const rows = template.coefficients;
  if (
    rows?.length === basis.size &&
    rows.every((row) => row?.length === dimension && row.every(Number.isFinite))
  )
    return splineTarget(basis, rows.flat());
  throw new InputError(
    `To align curve ${id}, the mean needs ${basis.size} rows of ${dimension} coefficients.`,
  );
}

export function describePlacements(
  polygons: Polygon[],
  placed: Placement[],
  closed: boolean,
): AlignedToMean {
  return {
    ids: polygons.map(({ id }) => id),
    distances: placed.map(({ squared }) => Math.sqrt(squared)),
    warps: placed.map((placement, i) => warpOf(polygons[i], placement, closed)),
    vertexTimes: placed.map(({ times }) =>
      Array.from(times, (time) => (closed && time > 1 ? time - 1 : time)),
    ),
  };
}

/** Each curve's distance and warp to a smooth or polygonal model curve. */
export async function alignToElasticMean(
  curves: readonly CurveInput[],
  template: SplineTemplate,
  options: RunOptions & Pick<PolygonOptions, "minSpacing"> = {},
): Promise<AlignedToMean & Result> {
  checkFormatVersion("The mean", template);
  if (!template?.knots)
    throw new InputError(
      "The mean must have the spline, knots and coefficients that elasticMean gives.",
    );
  const run = new Run(options);
  const { closed } = template;
  const polygons = toPolygons(
    run,
    curves,
    { closed, minSpacing: options.minSpacing },
    true,
  );
  const target = templateTarget(template, polygons);
  const placed = await placeAll(
    run,
    polygons.map((polygon) => ({ target, polygon })),
    closed,
    EFFORTS.fine,
  );
  return run.finish(describePlacements(polygons, placed, closed));
}
