/** The normalising constant c_p(kappa) of the von Mises-Fisher distribution. */
import { TWO_PI } from "./angles.js";
import { logScaledBesselI } from "./bessel.js";

/** log c_p(kappa) - kappa, and its slope in log kappa. */
export function vmfConstant(
  p: number,
  kappa: number,
): { log: number; slope: number } {
  const x = Math.max(kappa, 1e-30);
  if (!Number.isFinite(x)) return { log: NaN, slope: NaN };
  if (p === 3) {
    const mass = -Math.expm1(-2 * x);
    return {
      log: Math.log((TWO_PI * mass) / x),
      slope: (2 * x * (1 - mass)) / mass - 1,
    };
  }
  const bessel = logScaledBesselI(p / 2 - 1, x);
  // The slope is kappa (A_p - 1), which cancels for a large kappa.
  const slope =
    x > 1e5 * p
      ? ((1 - p) / 2) * (1 - (p - 3) / (4 * x))
      : x * Math.expm1(logScaledBesselI(p / 2, x) - bessel);
  return {
    log: (p / 2) * Math.log(TWO_PI) + bessel - (p / 2 - 1) * Math.log(x),
    slope,
  };
}
