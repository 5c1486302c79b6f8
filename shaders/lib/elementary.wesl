// Exponentials and logarithms, the same on every back end. Each reduces its
// argument, then sums a Taylor series to the working precision.
// Outside its domain each gives a finite value: WGSL has no infinity.
import package::lib::limits::{HUGE, TINY};

const LOG2_E = 1.4426950408889634;
// log 2 in two parts; multiples of the first are exact.
@if(F64) const LN2_HIGH = 0.6931471803691238;
@else const LN2_HIGH = 0.693359375;
@if(F64) const LN2_LOW = 1.9082149292705877e-10;
@else const LN2_LOW = -2.1219444005469057e-4;
@if(F64) const EXP_LIMIT = 708.0;
@else const EXP_LIMIT = 87.0;
// Squares of the logistic's tails stay normal: subnormals are slow on CPUs.
@if(F64) const EXPIT_LIMIT = 300.0;
@else const EXPIT_LIMIT = 30.0;

// (exp(r) - 1) / r for |r| <= log(2) / 2.
fn expSeries(r: vec4f) -> vec4f {
  var p = vec4f(1.0 / 5040.0);
  @if(F64) {
    var q = 1.0 / 479001600.0 + r * (1.0 / 6227020800.0);
    q = 1.0 / 3628800.0 + r * (1.0 / 39916800.0 + r * q);
    p += r * (1.0 / 40320.0 + r * (1.0 / 362880.0 + r * q));
  }
  let r2 = r * r;
  let tail = 1.0 / 120.0 + r * (1.0 / 720.0) + r2 * p;
  return 1.0 + r * 0.5 + r2 * (1.0 / 6.0 + r * (1.0 / 24.0) + r2 * tail);
}

// exp(x) = 2^k exp(r), for |x| <= EXP_LIMIT.
fn expInRange(x: vec4f) -> vec4f {
  let k = round(x * LOG2_E);
  let r = (x - k * LN2_HIGH) - k * LN2_LOW;
  let reduced = 1.0 + r * expSeries(r);
  @if(F64) return ldexp(reduced, vec4i(k));
  @else {
    // Adding 1.5 * 2^23 + 127 leaves the biased exponent in the low bits.
    let exponent = bitcast<vec4u>(k + 12583039.0) << vec4u(23u);
    return reduced * bitcast<vec4f>(exponent);
  }
}

fn exp4(x: vec4f) -> vec4f {
  return expInRange(clamp(x, vec4f(-EXP_LIMIT), vec4f(EXP_LIMIT)));
}

fn expm14(x: vec4f) -> vec4f {
  let small = clamp(x, vec4f(-0.34), vec4f(0.34));
  return select(exp4(x) - 1.0, small * expSeries(small), x == small);
}

// log((1 + s) / (1 - s)) for |s| <= 0.1716.
fn logSeries(s: vec4f) -> vec4f {
  let z = s * s;
  var p = vec4f(2.0 / 9.0);
  @if(F64) {
    let q = 2.0 / 17.0 + z * (2.0 / 19.0 + z * (2.0 / 21.0));
    p += z * (2.0 / 11.0 + z * (2.0 / 13.0 + z * (2.0 / 15.0 + z * q)));
  }
  return s * (2.0 + z * (2.0 / 3.0 + z * (2.0 / 5.0 + z * (2.0 / 7.0 + z * p))));
}

// -HUGE for x <= 0.
fn log4(x: vec4f) -> vec4f {
  let parts = frexp(max(x, vec4f(TINY)));
  // x = m 2^k with m between sqrt(1/2) and sqrt(2).
  let shift = select(vec4f(), vec4f(1.0), parts.fract < vec4f(0.70710678));
  let m = parts.fract + parts.fract * shift;
  let k = vec4f(parts.exp) - shift;
  let value = logSeries((m - 1.0) / (m + 1.0)) + k * LN2_LOW + k * LN2_HIGH;
  return select(vec4f(-HUGE), value, x > vec4f());
}

fn log1p4(x: vec4f) -> vec4f {
  let small = clamp(x, vec4f(-0.29), vec4f(0.41));
  return select(log4(1.0 + x), logSeries(small / (2.0 + small)), x == small);
}

// 1 / (1 + exp(-x)); never below 1e-13 in f32.
fn expit4(x: vec4f) -> vec4f {
  let bounded = clamp(x, vec4f(-EXPIT_LIMIT), vec4f(EXPIT_LIMIT));
  return 1.0 / (1.0 + expInRange(-bounded));
}

// log(1 + exp(x)) without overflow.
fn softplus4(x: vec4f) -> vec4f {
  return max(x, vec4f()) + log1p4(exp4(-abs(x)));
}

// A negative base gives HUGE, so that a fit steps back from it.
fn pow4(base: vec4f, exponent: vec4f) -> vec4f {
  let power = exp4(exponent * log4(max(base, vec4f(TINY))));
  let vanishes = (base == vec4f()) & (exponent > vec4f());
  return select(select(power, vec4f(), vanishes), vec4f(HUGE), base < vec4f());
}

fn tanh4(x: vec4f) -> vec4f {
  let e = expm14(min(2.0 * x, vec4f(40.0)));
  return e / (e + 2.0);
}

// Compilers drop the three unused lanes.
fn exp(x: f32) -> f32 { return exp4(vec4f(x)).x; }
fn expm1(x: f32) -> f32 { return expm14(vec4f(x)).x; }
fn log(x: f32) -> f32 { return log4(vec4f(x)).x; }
fn log1p(x: f32) -> f32 { return log1p4(vec4f(x)).x; }
fn expit(x: f32) -> f32 { return expit4(vec4f(x)).x; }
fn softplus(x: f32) -> f32 { return softplus4(vec4f(x)).x; }
