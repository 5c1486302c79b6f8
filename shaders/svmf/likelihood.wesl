// The regression likelihood (16) of Scealy and Wood (2019) and its gradient, four rows
// at a time. src/methods/direction/svmf/likelihood.ts has the same for one fit in f64.
import constants::{LANES, N, TERMS1, TERMS2};
import package::lib::elementary::{exp, exp4, expm14, log4};
import package::lib::group::{groupSum, sumOf};
import package::lsq::problem::{Problem, data, resampled, scratch, settings, spareScratch};

// The coefficients, then log sigma3, atanh c1, log sigma4, and perhaps delta3 and delta4.
alias Parameters = array<f32, N>;
const TERMS = TERMS1 + TERMS2;
// A problem's columns: the direction, log v, and the terms. Its settings: a1, the
// Jacobian's exponent, the full fit, and the padded rows of a root of its covariance.
const LOG_V = 3u;
const FIT = 2u;
const ROOT = FIT + N;

fn columnOf(problem: Problem, column: u32, quad: u32) -> vec4f {
  return data[problem.columns + column * problem.quads + quad];
}

// Log kappa, and g = sigma3 v^(2 delta4), from equation (14).
fn spreadOf(theta: ptr<function, Parameters>, logV: vec4f) -> array<vec4f, 2> {
  var logKappa = vec4f(-(*theta)[TERMS + 2u]);
  var logG = vec4f((*theta)[TERMS]);
  @if(VARYING) {
    logKappa -= 2.0 * (*theta)[TERMS + 3u] * logV;
    logG += 2.0 * (*theta)[TERMS + 4u] * logV;
  }
  return array<vec4f, 2>(logKappa, exp4(logG));
}

// The log-likelihood up to a constant. Kent's exponent takes its shape from `anchor`.
fn logLikelihood(
  problem: Problem, item: u32, lane: u32, theta: ptr<function, Parameters>,
  anchor: ptr<function, Parameters>, gradient: ptr<function, Parameters>,
) -> f32 {
  let a1 = settings[problem.start];
  let exponent = settings[problem.start + 1u];
  let ch = 0.5 * (exp((*theta)[TERMS + 1u]) + exp(-(*theta)[TERMS + 1u]));
  let sh = ch - exp(-(*theta)[TERMS + 1u]);
  var total = vec4f();
  var sums = array<vec4f, N>();
  for (var quad = lane; quad < problem.quads; quad += LANES) {
    let weight = scratch[resampled(item) + quad];
    let y0 = scratch[spareScratch(item) + 3u * quad];
    let y1 = scratch[spareScratch(item) + 3u * quad + 1u];
    let y2 = scratch[spareScratch(item) + 3u * quad + 2u];
    var eta1 = vec4f();
    var eta2 = vec4f();
    for (var t = 0u; t < TERMS1; t++) {
      eta1 += (*theta)[t] * columnOf(problem, 4u + t, quad);
    }
    for (var t = TERMS1; t < TERMS; t++) {
      eta2 += (*theta)[t] * columnOf(problem, 4u + t, quad);
    }
    let e1 = exp4(0.5 * min(eta1, vec4f(60.0)));
    let e2 = exp4(0.5 * min(eta2, vec4f(60.0)));
    let m0 = 1.0 / sqrt(1.0 + e1 * e1 + e2 * e2);
    let m1 = e1 * m0;
    let m2 = e2 * m0;
    let along = m0 * y0 + m1 * y1 + m2 * y2;
    let c = (along + y0) / (1.0 + m0);
    let t1 = m1 * c - y1;
    let t2 = m2 * c - y2;

    let logV = columnOf(problem, LOG_V, quad);
    let spread = spreadOf(theta, logV);
    let kappa = exp4(spread[0]);
    let g = spread[1];
    let q = ch * (t1 * t1 / g + g * t2 * t2) - 2.0 * sh * t1 * t2;
    // The row's value, and its slopes in q, in mu'y and in log kappa.
    @if(KENT) {
      let held = spreadOf(anchor, logV);
      let heldCh = 0.5 * (exp((*anchor)[TERMS + 1u]) + exp(-(*anchor)[TERMS + 1u]));
      let tau = 0.5 * exp4(held[0]) * heldCh * (held[1] + 1.0 / held[1]);
      total += weight * (spread[0] - 0.5 * (kappa * q + tau * (1.0 - along) * (1.0 - along)));
      addSlopes(problem, quad, &sums, weight, Row(
        -0.5 * kappa, tau * (1.0 - along), 1.0 - 0.5 * kappa * q,
        y0, y1, y2, m0, m1, m2, c, t1, t2, g, logV, vec4f(ch), vec4f(sh),
      ));
    }
    @else {
      let u = along / a1;
      let squared = u * u + q;
      let s = sqrt(squared);
      // 1 - u / s, which would cancel near the mean.
      let gap = select(1.0 - u / s, q / (s * (s + abs(u))), u > vec4f());
      let mass = -expm14(max(-2.0 * kappa, vec4f(-60.0)));
      let jacobian = 0.5 * exponent * log4(squared * a1 * a1);
      total += weight * (spread[0] - log4(mass) - jacobian - kappa * gap);
      addSlopes(problem, quad, &sums, weight, Row(
        -0.5 * (exponent + kappa * u / s) / squared,
        (kappa * q / s - exponent * u) / (squared * a1),
        1.0 - 2.0 * kappa * (1.0 - mass) / mass - kappa * gap,
        y0, y1, y2, m0, m1, m2, c, t1, t2, g, logV, vec4f(ch), vec4f(sh),
      ));
    }
  }
  for (var k = 0u; k < N; k++) {
    (*gradient)[k] = groupSum(lane, sumOf(sums[k]));
  }
  return groupSum(lane, sumOf(total));
}

struct Row {
  inQ: vec4f, inAlong: vec4f, inLogKappa: vec4f,
  y0: vec4f, y1: vec4f, y2: vec4f, m0: vec4f, m1: vec4f, m2: vec4f,
  c: vec4f, t1: vec4f, t2: vec4f, g: vec4f, logV: vec4f, ch: vec4f, sh: vec4f,
}

// The chain rule, back to the parameters.
fn addSlopes(
  problem: Problem, quad: u32, sums: ptr<function, array<vec4f, N>>, weight: vec4f, r: Row,
) {
  let inT1 = 2.0 * r.inQ * (r.ch * r.t1 / r.g - r.sh * r.t2);
  let inT2 = 2.0 * r.inQ * (r.ch * r.t2 * r.g - r.sh * r.t1);
  let inC = (inT1 * r.m1 + inT2 * r.m2) / (1.0 + r.m0);
  let inAlong = r.inAlong + inC;
  let inLog0 = r.m0 * (inAlong * r.y0 - inC * r.c);
  let inLog1 = r.m1 * (inAlong * r.y1 + inT1 * r.c);
  let inLog2 = r.m2 * (inAlong * r.y2 + inT2 * r.c);
  let whole = inLog0 + inLog1 + inLog2;
  let inEta1 = 0.5 * weight * (inLog1 - r.m1 * r.m1 * whole);
  let inEta2 = 0.5 * weight * (inLog2 - r.m2 * r.m2 * whole);
  for (var t = 0u; t < TERMS; t++) {
    (*sums)[t] += select(inEta2, inEta1, t < TERMS1) * columnOf(problem, 4u + t, quad);
  }
  let first = r.t1 * r.t1 / r.g;
  let second = r.t2 * r.t2 * r.g;
  let inLogG = weight * r.inQ * r.ch * (second - first);
  (*sums)[TERMS] += inLogG;
  (*sums)[TERMS + 1u] += weight * r.inQ * (r.sh * (first + second) - 2.0 * r.ch * r.t1 * r.t2);
  (*sums)[TERMS + 2u] -= weight * r.inLogKappa;
  @if(VARYING) {
    (*sums)[TERMS + 3u] -= 2.0 * r.logV * weight * r.inLogKappa;
    (*sums)[TERMS + 4u] += 2.0 * r.logV * inLogG;
  }
}
