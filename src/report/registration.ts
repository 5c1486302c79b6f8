/** Figures of curves and warps, for every method that registers or averages curves. */
import * as Plot from "@observablehq/plot";
import type { Registration } from "../data/registration.js";
import { range } from "../numerics/summaries.js";
import { COLOURS, type Figure, type Section, thin } from "./report.js";

/** Points of `dimension` numbers. A function needs its times. */
export interface Drawn {
  t?: ArrayLike<number>;
  value: ArrayLike<number>;
}

const MOST_CURVES = 60;
const MOST_POINTS = 300;

export interface Point {
  x: number;
  y: number;
}

/** Axes on which a unit is equally long both ways, so that shapes keep their form. */
export function equalAxes(points: Point[]): Plot.PlotOptions {
  const frame = { x: 420, y: 240 };
  const ends = (axis: keyof Point): number[] =>
    [Math.min, Math.max].map((pick) =>
      points.reduce((end, point) => pick(end, point[axis]), points[0][axis]),
    );
  const [x, y] = [ends("x"), ends("y")];
  const unit = Math.max((x[1] - x[0]) / frame.x, (y[1] - y[0]) / frame.y) || 1;
  const around = ([low, high]: number[], pixels: number): object => ({
    domain: [-1, 1].map((side) => (low + high + side * unit * pixels) / 2),
  });
  return {
    width: frame.x + 80,
    height: frame.y + 80,
    margin: 40,
    x: around(x, frame.x),
    y: around(y, frame.y),
  };
}

/** Functions against time, or other curves in their first two coordinates. */
export function curvesFigure(
  caption: string,
  dimension: number,
  curves: Drawn[],
  highlighted: Drawn[] = [],
): Figure {
  const pointsOf = (drawn: Drawn[]): Point[] =>
    thin(drawn, MOST_CURVES).flatMap(({ t, value }, z) => {
      const count = value.length / dimension;
      return [...thin(range(count - 1), MOST_POINTS), count - 1].map((k) =>
        dimension === 1
          ? { z, x: t?.[k] ?? k, y: value[k] }
          : { z, x: value[k * dimension], y: value[k * dimension + 1] },
      );
    });
  const line = { x: "x", y: "y", z: "z" };
  const axes =
    dimension === 1
      ? { x: { label: "time" }, y: { label: "value", grid: true } }
      : equalAxes([...pointsOf(curves), ...pointsOf(highlighted)]);
  const marks = [
    Plot.line(pointsOf(curves), {
      ...line,
      stroke: COLOURS.main,
      strokeOpacity: 0.3,
      strokeWidth: 1,
    }),
    Plot.line(pointsOf(highlighted), {
      ...line,
      stroke: COLOURS.contrast,
      strokeWidth: 2.5,
    }),
  ];
  return { caption, plot: { ...axes, marks } };
}

/** Curves before and after, warps, and the alignment scores. */
export function registrationSections(result: Registration): Section[] {
  const {
    grid: t,
    dimension,
    template,
    original,
    registered,
    warps,
    scores,
  } = result;
  const drawn = (rows: number[][]): Drawn[] =>
    rows.map((value) => ({ t, value }));
  const shown = `${Math.min(MOST_CURVES, warps.length)} of ${warps.length}`;
  const warpFigure = curvesFigure(
    "Warps: where a curve is above the diagonal, its features come later than the template's.",
    1,
    warps.map(({ from, to }) => ({ t: from, value: to })),
  );
  warpFigure.plot.x = { label: "template's time" };
  warpFigure.plot.y = { label: "curve's time", grid: true };
  const figures = [
    curvesFigure(
      `Curves before registration (${shown}).`,
      dimension,
      drawn(original),
    ),
    curvesFigure(
      "Registered curves, and the template in orange.",
      dimension,
      drawn(registered),
      drawn([template]),
    ),
    warpFigure,
  ];
  const text =
    "ls is the variance after registration over the variance before, and sls the same for first derivatives. Smaller is tighter.";
  return [
    { heading: "Registration", figures },
    { heading: "Alignment scores", text, table: [scores] },
  ];
}
