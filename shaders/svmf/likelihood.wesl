// The likelihood (16) of Scealy and Wood (2019) and its gradient, four rows at a time.
// src/methods/direction/svmf/likelihood.ts has the same for one fit in f64.
import constants::{FIRST_TERMS, LANES, N, NODES, P, TERMS};
import package::lib::elementary::{exp, exp4, expm14, log4};
import package::lib::group::{groupSum, sumOf};
import package::lsq::problem::{Problem, resampled, scratch, settings};
import package::svmf::layout::{
  DESIGN, LOG_V, M, POWERS, Parameters, SERIES, Tangents, columnOf, drawnAt, slantAt,
};

// A row's log density, and its slopes in q, in mu'y and in log kappa.
struct Row { value: vec4f, inQ: vec4f, inAlong: vec4f, inLogKappa: vec4f }

// Clenshaw's sum.
fn chebyshev(at: u32, x: vec4f) -> vec4f {
  var next = vec4f();
  var later = vec4f();
  for (var k = NODES - 1u; k > 0u; k--) {
    let here = 2.0 * x * next - later + settings[at + k];
    later = next;
    next = here;
  }
  return x * next - later + settings[at];
}

// log c_p(kappa) - kappa up to a constant, and its slope in log kappa.
fn constantOf(problem: Problem, kappa: vec4f) -> array<vec4f, 2> {
  @if(SPHERE) {
    let mass = -expm14(max(-2.0 * kappa, vec4f(-60.0)));
    return array<vec4f, 2>(log4(mass / kappa), 2.0 * kappa * (1.0 - mass) / mass - 1.0);
  }
  @else {
    let x = (kappa - f32(P)) / (kappa + f32(P));
    let rest = chebyshev(problem.start + SERIES, x);
    return array<vec4f, 2>(
      rest - 0.5 * f32(M) * log4(1.0 + kappa / f32(P)),
      chebyshev(problem.start + SERIES + NODES, x),
    );
  }
}

fn scaledRow(problem: Problem, along: vec4f, q: vec4f, kappa: vec4f) -> Row {
  let a1 = settings[problem.start];
  let exponent = settings[problem.start + 1u];
  let u = along / a1;
  let squared = u * u + q;
  let s = sqrt(squared);
  // 1 - u / s, which would cancel near the mean.
  let gap = select(1.0 - u / s, q / (s * (s + abs(u))), u > vec4f());
  let constant = constantOf(problem, kappa);
  return Row(
    -constant[0] - 0.5 * exponent * log4(squared * a1 * a1) - kappa * gap,
    -0.5 * (exponent + kappa * u / s) / squared,
    (kappa * q / s - exponent * u) / (squared * a1),
    -constant[1] - kappa * gap,
  );
}

// Half the trace of kappa V^-1, on the sphere.
fn kentWeight(anchor: ptr<function, Parameters>, logV: vec4f) -> vec4f {
  let second = exp(2.0 * (*anchor)[TERMS + 1u]);
  let slant = (*anchor)[slantAt(1u, 0u)];
  let first = exp(2.0 * (*anchor)[TERMS]) + second * slant * slant;
  @if(VARYING) return 0.5 * (first * exp4(-2.0 * (*anchor)[POWERS] * logV)
    + second * exp4(-2.0 * (*anchor)[POWERS + 1u] * logV));
  @else return vec4f(0.5 * (first + second));
}

// The log-likelihood up to a constant. Kent's exponent takes its shape from `anchor`.
fn logLikelihood(
  problem: Problem, item: u32, lane: u32, theta: ptr<function, Parameters>,
  anchor: ptr<function, Parameters>, gradient: ptr<function, Parameters>,
) -> f32 {
  // Where each link coordinate's terms start, and where the last ones end.
  var firstTerms = FIRST_TERMS;
  var roots = array<f32, M>();
  for (var j = 0u; j < M; j++) {
    roots[j] = exp((*theta)[TERMS + j]);
  }
  var total = vec4f();
  var sums = array<vec4f, N>();
  for (var quad = lane; quad < problem.quads; quad += LANES) {
    // The mean is `first` and then mu.
    var mu = Tangents();
    var squares = vec4f(1.0);
    for (var j = 0u; j < M; j++) {
      var eta = vec4f();
      for (var t = firstTerms[j]; t < firstTerms[j + 1u]; t++) {
        eta += (*theta)[t] * columnOf(problem, DESIGN + t, quad);
      }
      @if(SIMULATED) mu[j] = eta;
      @else mu[j] = exp4(0.5 * min(eta, vec4f(60.0)));
      squares += mu[j] * mu[j];
    }
    @if(SIMULATED) let factor = 2.0 / squares;
    @else let factor = 1.0 / sqrt(squares);
    @if(SIMULATED) let first = factor - 1.0;
    @else let first = factor;
    var along = first * drawnAt(item, quad, 0u);
    for (var j = 0u; j < M; j++) {
      mu[j] *= factor;
      along += mu[j] * drawnAt(item, quad, j + 1u);
    }
    let c = (along + drawnAt(item, quad, 0u)) / (1.0 + first);

    // v^-delta; the tangent residual times that; L times the residual.
    var shrink = Tangents();
    var w = Tangents();
    var z = Tangents();
    let logV = columnOf(problem, LOG_V, quad);
    var logKappa = vec4f();
    squares = vec4f();
    for (var j = 0u; j < M; j++) {
      logKappa += 2.0 / f32(M) * (*theta)[TERMS + j];
      shrink[j] = vec4f(1.0);
      @if(VARYING) {
        logKappa -= 2.0 / f32(M) * (*theta)[POWERS + j] * logV;
        shrink[j] = exp4(-(*theta)[POWERS + j] * logV);
      }
      w[j] = (mu[j] * c - drawnAt(item, quad, j + 1u)) * shrink[j];
      z[j] = w[j];
      for (var k = 0u; k < j; k++) {
        z[j] += (*theta)[slantAt(j, k)] * w[k];
      }
      z[j] *= roots[j];
      squares += z[j] * z[j];
    }
    let kappa = exp4(logKappa);
    let q = squares / kappa;
    @if(KENT) let pull = kentWeight(anchor, logV) * (1.0 - along);
    @if(KENT) let row = Row(
      logKappa - 0.5 * (squares + pull * (1.0 - along)), -0.5 * kappa, pull, 1.0 - 0.5 * squares,
    );
    @else let row = scaledRow(problem, along, q, kappa);
    let weight = scratch[resampled(item) + quad];
    total += weight * row.value;

    // The chain rule, back to the spread and then to the coefficients.
    let inEachLog = 2.0 / f32(M) * weight * (row.inLogKappa - row.inQ * q);
    let inSquares = 2.0 * weight * row.inQ / kappa;
    var inW = Tangents();
    for (var j = 0u; j < M; j++) {
      sums[TERMS + j] += inSquares * z[j] * z[j] + inEachLog;
      inW[j] = inSquares * z[j] * roots[j];
      for (var k = 0u; k < j; k++) {
        sums[slantAt(j, k)] += inW[j] * w[k];
        inW[k] += inW[j] * (*theta)[slantAt(j, k)];
      }
    }
    var inC = vec4f();
    for (var j = 0u; j < M; j++) {
      @if(VARYING) sums[POWERS + j] -= logV * (inW[j] * w[j] + inEachLog);
      inC += inW[j] * shrink[j] * mu[j];
    }
    inC /= 1.0 + first;
    let inAlong = weight * row.inAlong + inC;
    let inFirst = inAlong * drawnAt(item, quad, 0u) - inC * c;
    var whole = first * inFirst;
    var inMu = Tangents();
    for (var j = 0u; j < M; j++) {
      inMu[j] = inAlong * drawnAt(item, quad, j + 1u) + inW[j] * shrink[j] * c;
      whole += mu[j] * inMu[j];
    }
    for (var j = 0u; j < M; j++) {
      @if(SIMULATED) let inEta = factor * inMu[j] - mu[j] * (whole + inFirst);
      @else let inEta = 0.5 * mu[j] * (inMu[j] - mu[j] * whole);
      for (var t = firstTerms[j]; t < firstTerms[j + 1u]; t++) {
        sums[t] += inEta * columnOf(problem, DESIGN + t, quad);
      }
    }
  }
  for (var k = 0u; k < N; k++) {
    (*gradient)[k] = groupSum(lane, sumOf(sums[k]));
  }
  return groupSum(lane, sumOf(total));
}
