/** The covariance k(s, s') D C G of sections 3.4 and 4.4, as systems for the kernel. */
import type { System } from "../../../kernels/shape/cholesky.js";
import type { Kernel, OutlineParameters } from "./types.js";

/** Data that share one set of parameters. */
export interface Part {
  kernel: Kernel;
  /** Its curves, as places in the whole sample, and each one's group. */
  curves: number[];
  groups: number[];
  coordinates: number[];
  /** `curve` is a place in `curves`. */
  sites: Site[];
  /** The coordinates of each site in turn. */
  y: number[];
}

export interface Site {
  curve: number;
  s: number;
}

export interface Process extends Part {
  parameters: OutlineParameters;
}

const [ROOT3, ROOT5] = [Math.sqrt(3), Math.sqrt(5)];

export function inputKernel(
  kernel: Kernel,
  { variance, lengthscale, constant, period }: OutlineParameters,
  s: number,
  u: number,
): number {
  if (kernel === "arccosine") {
    const angle = Math.abs(
      Math.atan(s / lengthscale) - Math.atan(u / lengthscale),
    );
    return variance * (1 - angle / Math.PI) + constant;
  }
  const r = Math.abs(Math.sin((Math.PI * (s - u)) / period)) / lengthscale;
  const correlation =
    kernel === "matern32"
      ? (1 + ROOT3 * r) * Math.exp(-ROOT3 * r)
      : kernel === "matern52"
        ? (1 + ROOT5 * r + (5 * r * r) / 3) * Math.exp(-ROOT5 * r)
        : Math.exp(kernel === "rbf" ? (-r * r) / 2 : -r);
  return variance * correlation + constant;
}

export function betweenCurves(
  { groups }: Part,
  { C, G }: OutlineParameters,
  a: number,
  b: number,
): number {
  return C[a][b] * G[groups[a]][groups[b]];
}

/** The covariance of two sites, before D. */
export function betweenSites(process: Process, a: Site, b: Site): number {
  const { kernel, parameters } = process;
  return (
    inputKernel(kernel, parameters, a.s, b.s) *
    betweenCurves(process, parameters, a.curve, b.curve)
  );
}

/** The right-hand sides are y, then the covariances with each coordinate of each new site. */
export function systemOf(
  process: Process,
  news: Site[] = [],
  invert = false,
): System {
  const {
    sites,
    y,
    parameters: { D, noise },
  } = process;
  const [n, width] = [y.length, D.length];
  return {
    n,
    invert,
    rights: 1 + width * news.length,
    fill(rows) {
      const write = (site: Site, row: number, count: number): void => {
        for (let b = 0; b < count; b++) {
          const k = betweenSites(process, site, sites[b]);
          for (let d = 0; d < width; d++)
            for (let e = 0; e < width; e++)
              rows[(row + d) * n + width * b + e] = k * D[d][e];
        }
      };
      sites.forEach((site, a) => write(site, width * a, a + 1));
      for (let i = 0; i < n; i++) rows[i * n + i] += noise;
      rows.set(y, n * n);
      news.forEach((site, a) => write(site, n + 1 + width * a, sites.length));
    },
  };
}
