/** Rules for integrals over an interval. */

/** The integral of f is about the sum of weights[k] f(nodes[k]). */
export interface Rule {
  nodes: Float64Array;
  weights: Float64Array;
}

/** On [0, 1]; exact for polynomials of degree below 2 count. */
export function gaussLegendre(count: number): Rule {
  const nodes = new Float64Array(count);
  const weights = new Float64Array(count);
  for (let k = 0; k < count; k++) {
    let x = -Math.cos((Math.PI * (k + 0.75)) / (count + 0.5));
    let slope = 1;
    // Newton's method on the Legendre polynomial, from its recurrence.
    for (let step = 0; step < 8; step++) {
      let [before, value] = [1, x];
      for (let n = 2; n <= count; n++)
        [before, value] = [
          value,
          ((2 * n - 1) * x * value - (n - 1) * before) / n,
        ];
      slope = (count * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    nodes[k] = (x + 1) / 2;
    weights[k] = 1 / ((1 - x * x) * slope * slope);
  }
  return { nodes, weights };
}

/** A Gauss-Legendre rule of `count` nodes between each two breaks. */
export function compositeGauss(breaks: ArrayLike<number>, count: number): Rule {
  const unit = gaussLegendre(count);
  const nodes = new Float64Array((breaks.length - 1) * count);
  const weights = new Float64Array(nodes.length);
  for (let i = 0, at = 0; i + 1 < breaks.length; i++) {
    const width = breaks[i + 1] - breaks[i];
    for (let k = 0; k < count; k++, at++) {
      nodes[at] = breaks[i] + width * unit.nodes[k];
      weights[at] = width * unit.weights[k];
    }
  }
  return { nodes, weights };
}

export function trapezoidWeights(t: ArrayLike<number>): Float64Array {
  const last = t.length - 1;
  return Float64Array.from(
    t,
    (_, i) => (t[Math.min(i + 1, last)] - t[Math.max(i - 1, 0)]) / 2,
  );
}

export function trapezoid(
  t: ArrayLike<number>,
  values: ArrayLike<number>,
): number {
  let total = 0;
  for (let i = 1; i < t.length; i++)
    total += ((t[i] - t[i - 1]) * (values[i] + values[i - 1])) / 2;
  return total;
}
