/** Unit vectors to and from angles, or declinations and inclinations. */
import { checkVector, fromRadians } from "../../data/angles.js";
import { InputError } from "../../data/errors.js";
import { TWO_PI } from "../../numerics/angles.js";
import { normalised } from "../../numerics/row-matrices.js";

/** How the caller wrote directions. Results come back in the same way. */
export interface Notation {
  kind: "vector" | "angles" | "geological";
  columns: string[];
  period: number;
  /** Whether the azimuth or declination was ever negative. */
  signed: boolean;
}

export const DEGREE = Math.PI / 180;

/** (sin I, cos I cos D, cos I sin D), from degrees. */
export function fromDecInc(dec: number, inc: number): number[] {
  const [d, i] = [dec * DEGREE, inc * DEGREE];
  return [Math.sin(i), Math.cos(i) * Math.cos(d), Math.cos(i) * Math.sin(d)];
}

/** In degrees, with the declination from 0 to 360. */
export function toDecInc([down, north, east]: number[]): {
  dec: number;
  inc: number;
} {
  return {
    dec: fromRadians(Math.atan2(east, north), 360, false),
    inc: Math.atan2(down, Math.hypot(north, east)) / DEGREE,
  };
}

export function fromAngles([azimuth, ...colatitudes]: number[]): number[] {
  return colatitudes.reduce(
    (u, theta) => [...u.map((x) => x * Math.sin(theta)), Math.cos(theta)],
    [Math.cos(azimuth), Math.sin(azimuth)],
  );
}

/** A unit vector as the caller's columns. */
export function inNotation(
  u: number[],
  { kind, period, signed }: Notation,
): number[] {
  if (kind === "vector") return u;
  if (kind === "geological") {
    const { dec, inc } = toDecInc(u);
    return [fromRadians(dec * DEGREE, period, signed), (inc * period) / 360];
  }
  const colatitudes = u
    .slice(2)
    .map(
      (x, j) =>
        (Math.atan2(Math.hypot(...u.slice(0, j + 2)), x) * period) / TWO_PI,
    );
  return [fromRadians(Math.atan2(u[1], u[0]), period, signed), ...colatitudes];
}

export function unitVector(
  name: string,
  value: unknown,
  length?: number,
): number[] {
  const vector = checkVector(name, value, length);
  if (vector.some((x) => x !== 0)) return normalised(vector);
  throw new InputError(`${name} is the zero vector, which has no direction.`);
}
