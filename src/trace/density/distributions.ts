/** Log densities with all their constants, element by element. */
import { asTerm, constant, type Operand, type Term } from "../term.js";
import { vector } from "./vector.js";

const LOG_ROOT_TWO_PI = 0.5 * Math.log(2 * Math.PI);
const STIRLING = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188];

const log = (x: Operand): Term => asTerm(x).log();

function polynomial(x: Term, coefficients: number[]): Term {
  return coefficients.reduceRight((p, c) => p.mul(x).add(c), constant(0));
}

/** Stirling's series at x + 8, good to 1e-12. */
function logGamma(operand: Operand): Term {
  const x = asTerm(operand);
  const z = x.add(8);
  const logProduct = (y: Term): Term =>
    y.mul(y.add(1)).mul(y.add(2)).mul(y.add(3)).log();
  return z
    .sub(0.5)
    .mul(z.log())
    .sub(z)
    .add(LOG_ROOT_TWO_PI)
    .add(polynomial(z.pow(-2), STIRLING).div(z))
    .sub(logProduct(x))
    .sub(logProduct(x.add(4)));
}

/** log I0(x) - x: the power series below 12, and the asymptotic one above. */
function logScaledBessel(x: Term): Term {
  const [small, large] = [x.min(12), x.max(12)];
  let [series, tail] = [constant(1), constant(1)];
  const [quarterSquare, inverse] = [small.pow(2).div(4), large.pow(-1)];
  for (let k = 26; k > 0; k--)
    series = series.mul(quarterSquare.mul(1 / k ** 2)).add(1);
  for (let k = 14; k > 0; k--)
    tail = tail.mul(inverse.mul((2 * k - 1) ** 2 / (8 * k))).add(1);
  const below = series.log().sub(small);
  const above = tail.div(large.sqrt()).log().sub(LOG_ROOT_TWO_PI);
  return below.add(above.sub(below).mul(x.sub(12).step()));
}

const standardised = (x: Operand, centre: Operand, scale: Operand): Term =>
  asTerm(x).sub(centre).mul(asTerm(scale).pow(-1));

function normal(x: Operand, mean: Operand, sd: Operand): Term {
  const z = standardised(x, mean, sd);
  return z.pow(2).mul(-0.5).sub(log(sd).add(LOG_ROOT_TWO_PI));
}

function cauchy(x: Operand, centre: Operand, scale: Operand): Term {
  const z = standardised(x, centre, scale);
  return z
    .pow(2)
    .log1p()
    .add(log(scale).add(Math.log(Math.PI)))
    .neg();
}

function bernoulliLogit(y: Operand, logit: Operand): Term {
  return asTerm(y).mul(logit).sub(asTerm(logit).softplus());
}

const logFactorial = (n: Operand): Term => logGamma(asTerm(n).add(1));

export const distribution = {
  normal,
  cauchy,
  bernoulliLogit,
  halfNormal: (x: Operand, sd: Operand): Term => normal(x, 0, sd).add(Math.LN2),
  halfCauchy: (x: Operand, scale: Operand): Term =>
    cauchy(x, 0, scale).add(Math.LN2),
  logNormal: (x: Operand, mean: Operand, sd: Operand): Term =>
    normal(log(x), mean, sd).sub(log(x)),
  laplace: (x: Operand, centre: Operand, scale: Operand): Term =>
    standardised(x, centre, scale).abs().add(log(scale).add(Math.LN2)).neg(),
  exponential: (x: Operand, rate: Operand): Term =>
    log(rate).sub(asTerm(x).mul(rate)),
  studentT(x: Operand, df: Operand, centre: Operand, scale: Operand): Term {
    const half = asTerm(df).div(2);
    const kernel = standardised(x, centre, scale).pow(2).div(df).log1p();
    return logGamma(half.add(0.5))
      .sub(logGamma(half))
      .sub(half.log().div(2).add(LOG_ROOT_TWO_PI).add(log(scale)))
      .sub(kernel.mul(half.add(0.5)));
  },
  gamma: (x: Operand, shape: Operand, rate: Operand): Term =>
    log(rate)
      .mul(shape)
      .sub(logGamma(shape))
      .add(log(x).mul(asTerm(shape).sub(1)))
      .sub(asTerm(x).mul(rate)),
  beta: (x: Operand, a: Operand, b: Operand): Term =>
    logGamma(asTerm(a).add(b))
      .sub(logGamma(a).add(logGamma(b)))
      .add(log(x).mul(asTerm(a).sub(1)))
      .add(asTerm(x).neg().log1p().mul(asTerm(b).sub(1))),
  /** One number for the whole vector. */
  dirichlet(x: Term, concentration: Operand): Term {
    const each = vector.of(Array(vector.size(x)).fill(1)).mul(concentration);
    const terms = x.log().mul(each.sub(1)).sub(logGamma(each));
    return vector.sum(terms).add(logGamma(vector.sum(each)));
  },
  vonMises(x: Operand, mean: Operand, concentration: Operand): Term {
    // cos d - 1 = -2 sin(d / 2)^2 keeps its digits at high concentration.
    const fall = asTerm(x).sub(mean).div(2).sin().pow(2).mul(-2);
    const scale = logScaledBessel(asTerm(concentration));
    return fall.mul(concentration).sub(scale.add(2 * LOG_ROOT_TWO_PI));
  },
  binomialLogit: (y: Operand, trials: Operand, logit: Operand): Term =>
    logFactorial(trials)
      .sub(logFactorial(y).add(logFactorial(asTerm(trials).sub(y))))
      .add(asTerm(y).mul(logit).sub(asTerm(logit).softplus().mul(trials))),
  poissonLog: (y: Operand, logMean: Operand): Term =>
    asTerm(y).mul(logMean).sub(asTerm(logMean).exp()).sub(logFactorial(y)),
  /** With variance mean + mean^2 / size. */
  negativeBinomialLog(y: Operand, logMean: Operand, size: Operand): Term {
    const [logit, total] = [
      asTerm(logMean).sub(log(size)),
      asTerm(y).add(size),
    ];
    return logGamma(total)
      .sub(logGamma(size))
      .sub(logFactorial(y))
      .add(logit.mul(y).sub(logit.softplus().mul(total)));
  },
};
