/** The pad on which curves are drawn by hand. */
import type { Curve } from "warpstat";
import { CONTRAST, MAIN, type Point, Sheet } from "./canvas.js";
import { element } from "./dom.js";
import { pointsOf } from "./pair.js";

const pad = element<HTMLCanvasElement>("pad");
const CORNERS: Point[] = [
  [14, 14],
  [pad.width - 14, pad.height - 14],
];
/** Pixels between points; closer ones would record the hand's jitter. */
const SPACING = 12;

export function showCurves(curves: Curve[], isDrawn: boolean): Sheet {
  const lines = curves.map(pointsOf);
  const sheet = new Sheet(
    "pad",
    isDrawn ? CORNERS : lines.flat(),
    curves[0]?.dimension > 1,
  );
  for (const line of lines) sheet.line(line, `${MAIN}99`);
  return sheet;
}

/** `begin` gives the curves to draw among. */
export function onStroke(
  begin: () => Curve[],
  take: (value: Float64Array) => void,
): void {
  pad.onpointerdown = ({ pointerId }) => {
    pad.setPointerCapture(pointerId);
    const sheet = showCurves(begin(), true);
    const stroke: Point[] = [];
    pad.onpointermove = ({ offsetX, offsetY }) => {
      const scale = pad.width / pad.clientWidth;
      const [x, y] = [offsetX * scale, pad.height - offsetY * scale];
      const last = stroke.at(-1);
      if (!last || Math.hypot(x - last[0], y - last[1]) >= SPACING)
        stroke.push([x, y]);
      sheet.line(stroke.slice(-2), CONTRAST, 3);
    };
    pad.onpointerup = pad.onpointercancel = () => {
      pad.onpointermove = pad.onpointerup = pad.onpointercancel = null;
      if (stroke.length > 2) take(Float64Array.from(stroke.flat()));
    };
  };
}
