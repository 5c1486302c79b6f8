/** Landmark configurations as the shape kernels take them. */

/** x, y and z of each landmark in turn. In the plane z is 0. */
export type Points = Float64Array;

/** The inner product. Each axis has its own sum, so that the additions overlap. */
export function inner(a: Points, b: Points): number {
  let x = 0;
  let y = 0;
  let z = 0;
  for (let e = 0; e < a.length; e += 3) {
    x += a[e] * b[e];
    y += a[e + 1] * b[e + 1];
    z += a[e + 2] * b[e + 2];
  }
  return x + y + z;
}

export function sizeOf(points: Points): number {
  return Math.sqrt(inner(points, points));
}
