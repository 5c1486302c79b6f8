/** Chebyshev interpolation on [-1, 1]^axes. The last axis runs fastest. */
import { range } from "./summaries.js";

/** The order along each axis of the coefficient at this place. */
export function ordersAt(place: number, nodes: number, axes: number): number[] {
  return range(axes).map(
    (j) => Math.floor(place / nodes ** (axes - 1 - j)) % nodes,
  );
}

export function fitChebyshev(
  f: (x: number[]) => number,
  nodes: number,
  axes: number,
): number[] {
  const angle = (i: number): number => (Math.PI * (i + 0.5)) / nodes;
  let table = range(nodes ** axes).map((place) =>
    f(ordersAt(place, nodes, axes).map((i) => Math.cos(angle(i)))),
  );
  for (const axis of range(axes)) {
    const [stride, values] = [nodes ** axis, table];
    table = values.map((_, place) => {
      const k = Math.floor(place / stride) % nodes;
      let total = 0;
      for (let i = 0; i < nodes; i++)
        total += values[place + (i - k) * stride] * Math.cos(k * angle(i));
      return (total * (k === 0 ? 1 : 2)) / nodes;
    });
  }
  return table;
}

/** Points outside the cube are moved to its surface. */
export function evaluateChebyshev(
  coefficients: number[],
  nodes: number,
  x: number[],
): number {
  let table = coefficients;
  for (const each of [...x].reverse()) {
    const angle = Math.acos(Math.min(1, Math.max(-1, each)));
    const basis = range(nodes).map((k) => Math.cos(k * angle));
    const next = Array<number>(table.length / nodes).fill(0);
    for (let i = 0; i < next.length; i++)
      for (let k = 0; k < nodes; k++)
        next[i] += table[i * nodes + k] * basis[k];
    table = next;
  }
  return table[0];
}
