/** Square-root velocities (SRVs), as the elastic kernels take them. */

/**
 * A curve in `count` pieces, each run in one unit of position. For a polygon
 * u_i = e_i / sqrt|e_i|, which does not depend on its times.
 */
export interface Srv {
  dimension: number;
  count: number;
  /** The SRV at the start of each piece. */
  u: Float64Array;
  /** At the end of each piece, between which it is linear. For a polygon, `u` itself. */
  end: Float64Array;
  /** Each piece's share of the time. */
  dt: Float64Array;
  /** The curve's length: the integral of the squared SRV. */
  length: number;
}

/** Two curves to align. Only the first may be smooth. */
export interface Problem {
  first: Srv;
  second: Srv;
}

/** Nodes x0, y0, x1, y1, ... that match positions on the first curve and the second. */
export type Path = Float64Array;

export interface Match {
  /** The squared amplitude distance. */
  squared: number;
  /** S, the integral of (1 - sqrt(gamma'))^2. */
  roughness: number;
  path?: Path;
}

export function makeSrv(
  dimension: number,
  u: Float64Array,
  dt: Float64Array,
  end = u,
): Srv {
  let length = 0;
  for (let k = 0; k < u.length; k++)
    length += u[k] * end[k] + (u[k] - end[k]) ** 2 / 3;
  return { dimension, count: dt.length, u, end, dt, length };
}

/** `make`, computed once for each curve. */
export function onceEach<Value>(
  make: (srv: Srv) => Value,
): (srv: Srv) => Value {
  const made = new Map<Srv, Value>();
  return (srv) => made.get(srv) ?? made.set(srv, make(srv)).get(srv)!;
}

/** A polygon with one more coordinate, weight sqrt(dt), whose cost is weight^2 S. */
export function withTime(
  { dimension, count, u, dt }: Srv,
  weight: number,
): Srv {
  const longer = new Float64Array(count * (dimension + 1));
  for (let i = 0, at = 0; i < count; i++) {
    for (let c = 0; c < dimension; c++) longer[at++] = u[i * dimension + c];
    longer[at++] = weight * Math.sqrt(dt[i]);
  }
  return makeSrv(dimension + 1, longer, dt);
}
