/** The subjects' priors in the traced density that go beyond the paper's. */
import { distribution } from "../../../trace/density/distributions.js";
import type { Operand, Term } from "../../../trace/term.js";
import { PRIOR_INLIERS } from "./outliers.js";
import { PERIOD } from "./subjects.js";

const { halfNormal, normal } = distribution;

/** Beta(1, b) has density b (1 - w)^(b - 1). */
export function outlierSharePrior(share: Term): Operand[] {
  return [
    share
      .neg()
      .log1p()
      .mul(PRIOR_INLIERS - 1),
    Math.log(PRIOR_INLIERS),
  ];
}

/** The mixture of outliers.ts, given the log density of a subject that is no outlier. */
export function withOutliers(
  usual: Term,
  logAcrophase: Term,
  share: Term,
): Term {
  const late = logAcrophase.sub(Math.log(PERIOD));
  const a = usual.add(share.neg().log1p());
  // Past 24 hours, which only the prior reaches, an outlier has no density to speak of.
  const b = late.add(share.log()).sub(late.step().mul(1e4));
  return a.max(b).add(a.sub(b).abs().neg().softplus());
}

/** atanh(alpha) is normal; d atanh(alpha) / d alpha = 1 / (1 - alpha^2). */
export function pooledWidths({
  alpha,
  meanAtanhAlpha,
  sdAtanhAlpha,
}: Record<string, Term>): Term[] {
  const [above, below] = [alpha.log1p(), alpha.neg().log1p()];
  return [
    normal(above.sub(below).div(2), meanAtanhAlpha, sdAtanhAlpha).sub(
      above.add(below),
    ),
    normal(meanAtanhAlpha, 0, 1),
    halfNormal(sdAtanhAlpha, 1),
  ];
}
