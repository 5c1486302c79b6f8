/** The lattice programme for functions as others would write it: a table of pieces, and loops. */
import { peerPackage } from "../harness.js";

const SLOPE = 7;
const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** Each step is a, b and its end in `pieces`; each piece is p, r and its weight. */
const steps: number[][] = [];
const pieces: number[][] = [];
for (let a = 1; a <= SLOPE; a++) {
  for (let b = 1; b <= SLOPE; b++) {
    if (gcd(a, b) > 1) continue;
    for (let tick = 0; tick < a * b;) {
      const [p, r] = [Math.floor(tick / b), Math.floor(tick / a)];
      const end = Math.min((p + 1) * b, (r + 1) * a);
      pieces.push([p, r, (end - tick) / Math.sqrt(a * b)]);
      tick = end;
    }
    steps.push([a, b, pieces.length]);
  }
}
const [A, B, END] = [0, 1, 2].map((k) =>
  Int32Array.from(steps, (step) => step[k]),
);
const [P, R] = [0, 1].map((k) => Int32Array.from(pieces, (piece) => piece[k]));
const WEIGHT = Float64Array.from(pieces, (piece) => piece[2]);

export function srvOf(value: Float64Array): Float64Array {
  return value
    .slice(1)
    .map((x, i) => Math.sign(x - value[i]) * Math.sqrt(Math.abs(x - value[i])));
}

function amplitudeOf(u: Float64Array, v: Float64Array, gain: number): number {
  return Math.sqrt(
    [...u, ...v].reduce((total, x) => total + x * x, 0) - 2 * gain,
  );
}

/** Scalar f64, with back-pointers. */
export function scalarAmplitude(u: Float64Array, v: Float64Array): number {
  const [m, n] = [u.length, v.length];
  const products = new Float64Array(m * n).map(
    (_, k) => u[Math.floor(k / n)] * v[k % n],
  );
  const best = new Float64Array((m + 1) * (n + 1)).fill(-1e30);
  const chosen = new Uint8Array(best.length);
  best[0] = 0;
  for (let i = 1; i <= m; i++) {
    for (let j = 1; j <= n; j++) {
      for (let s = 0; s < A.length; s++) {
        const row = i - A[s];
        const column = j - B[s];
        if (row < 0 || column < 0) continue;
        let gain = best[row * (n + 1) + column];
        for (let k = s > 0 ? END[s - 1] : 0; k < END[s]; k++)
          gain += WEIGHT[k] * products[(row + P[k]) * n + column + R[k]];
        if (gain <= best[i * (n + 1) + j]) continue;
        best[i * (n + 1) + j] = gain;
        chosen[i * (n + 1) + j] = s;
      }
    }
  }
  return amplitudeOf(u, v, best.at(-1)!);
}

type Rows = Float32Array[];
type GpuJs = new (settings: object) => {
  createKernel(source: string, settings: object): (...args: unknown[]) => Rows;
};

/** gpu.js has no barriers and one output a thread: each row is a launch, and there is no path. */
const ROW = `function (u, v, past, steps, pieces, i) {
  let best = -1e30;
  let first = 0;
  for (let s = 0; s < ${steps.length}; s++) {
    const row = i - steps[s][0];
    const column = this.thread.x - steps[s][1];
    if (row >= 0 && column >= 0) {
      let gain = past[steps[s][0] - 1][this.thread.y][column];
      for (let k = first; k < steps[s][2]; k++) {
        gain += pieces[k][2] * u[this.thread.y][row + pieces[k][0]] * v[this.thread.y][column + pieces[k][1]];
      }
      best = Math.max(best, gain);
    }
    first = steps[s][2];
  }
  return best;
}`;

/** Amplitudes of the pairs (us[k], vs[k]), which all have one length. */
export async function gpuJsAmplitudes(
  us: Float64Array[],
  vs: Float64Array[],
  mode: string,
): Promise<(() => number[]) | undefined> {
  const library = await peerPackage<{ GPU: GpuJs }>("gpu.js");
  if (!library) return undefined;
  const n = us[0].length;
  const kernel = new library.GPU({ mode }).createKernel(ROW, {
    output: [n + 1, us.length],
    immutable: true,
  });
  const [u, v] = [us, vs].map((rows) =>
    rows.map((row) => Float32Array.from(row)),
  );
  return () => {
    const start = us.map(() => new Float32Array(n + 1).fill(-1e30, 1));
    let past = Array<Rows>(SLOPE).fill(start);
    for (let i = 1; i <= n; i++)
      past = [kernel(u, v, past, steps, pieces, i), ...past.slice(0, -1)];
    return past[0].map((row, k) => amplitudeOf(us[k], vs[k], row[n]));
  };
}
