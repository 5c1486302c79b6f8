/** Lines and dots on a canvas, for the pictures that move. */
import { element } from "./dom.js";

export type Point = [x: number, y: number];
export const [MAIN, CONTRAST, MUTED] = ["#2a78c2", "#d9730d", "#8c939d"];
const MARGIN = 14;

export class Sheet {
  readonly context: CanvasRenderingContext2D;
  private readonly place: (point: Point) => Point;

  /** Clears the canvas, and fits it to these points, with y upward. */
  constructor(id: string, points: Point[], keepsShape = false) {
    const canvas = element<HTMLCanvasElement>(id);
    this.context = canvas.getContext("2d")!;
    this.context.reset();
    const axes = [canvas.width, canvas.height].map((size, k) => {
      const low = points.reduce(
        (least, point) => Math.min(least, point[k]),
        Infinity,
      );
      const high = points.reduce(
        (most, point) => Math.max(most, point[k]),
        -Infinity,
      );
      return {
        size,
        middle: (low + high) / 2,
        scale: (size - 2 * MARGIN) / (high - low || 1),
      };
    });
    const [x, y] = axes;
    if (keepsShape) x.scale = y.scale = Math.min(x.scale, y.scale);
    this.place = ([a, b]) => [
      x.size / 2 + (a - x.middle) * x.scale,
      y.size / 2 - (b - y.middle) * y.scale,
    ];
  }

  line(points: Point[], colour: string, width = 2): void {
    const { context } = this;
    Object.assign(context, {
      strokeStyle: colour,
      lineWidth: width,
      lineJoin: "round",
    });
    context.beginPath();
    for (const point of points) context.lineTo(...this.place(point));
    context.stroke();
  }

  dots(points: Point[], colour: string, radius: number): void {
    const { context } = this;
    context.fillStyle = colour;
    for (const point of points) {
      context.beginPath();
      context.arc(...this.place(point), radius, 0, 2 * Math.PI);
      context.fill();
    }
  }
}
