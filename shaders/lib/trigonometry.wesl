// Sine, cosine and arc tangent to the working precision. WGSL promises its
// own only to 2^-11. Reduce large angles (over about 1e4) on the host.
import package::lib::limits::TINY;

const PI = 3.141592653589793;
const TWO_PI = 6.283185307179586;
// pi / 2 in three parts; multiples of the first two are exact.
@if(F64) const QUARTER_TURN = vec3f(1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21);
@else const QUARTER_TURN = vec3f(1.5703125, 4.837512969970703e-4, 7.549789954891882e-8);

// sin(x + turns pi / 2) for whole turns.
fn shiftedSine(x: vec4f, turns: f32) -> vec4f {
  let k = round(x * (2.0 / PI));
  let r = ((x - k * QUARTER_TURN.x) - k * QUARTER_TURN.y) - k * QUARTER_TURN.z;
  let z = r * r;
  var s = vec4f(1.0 / 362880.0);
  var c = vec4f(1.0 / 40320.0);
  @if(F64) {
    let sineTail = 1.0 / 6227020800.0 - z * (1.0 / 1307674368000.0);
    s -= z * (1.0 / 39916800.0 - z * sineTail);
    let cosineTail = 1.0 / 87178291200.0 - z * (1.0 / 20922789888000.0);
    c -= z * (1.0 / 3628800.0 - z * (1.0 / 479001600.0 - z * cosineTail));
  }
  let sine = r - r * z * (1.0 / 6.0 - z * (1.0 / 120.0 - z * (1.0 / 5040.0 - z * s)));
  let cosine = 1.0 - z * (0.5 - z * (1.0 / 24.0 - z * (1.0 / 720.0 - z * c)));
  let quadrant = (k + turns) - 4.0 * floor((k + turns) * 0.25);
  let value = select(sine, cosine, abs(quadrant - 2.0) == vec4f(1.0));
  return select(value, -value, quadrant > vec4f(1.5));
}

fn sin4(x: vec4f) -> vec4f {
  return shiftedSine(x, 0.0);
}

fn cos4(x: vec4f) -> vec4f {
  return shiftedSine(x, 1.0);
}

// In (-pi, pi], and 0 at the origin.
fn atan24(y: vec4f, x: vec4f) -> vec4f {
  let ratio = min(abs(x), abs(y)) / max(max(abs(x), abs(y)), vec4f(TINY));
  // Halving the angle twice leaves a tangent of at most 0.199.
  let half = ratio / (1.0 + sqrt(1.0 + ratio * ratio));
  let t = half / (1.0 + sqrt(1.0 + half * half));
  let z = t * t;
  var p = vec4f(1.0 / 9.0);
  @if(F64) {
    let q = 1.0 / 17.0 - z * (1.0 / 19.0 - z * (1.0 / 21.0));
    p -= z * (1.0 / 11.0 - z * (1.0 / 13.0 - z * (1.0 / 15.0 - z * q)));
  }
  var angle = 4.0 * t * (1.0 - z * (1.0 / 3.0 - z * (0.2 - z * (1.0 / 7.0 - z * p))));
  angle = select(angle, PI / 2.0 - angle, abs(y) > abs(x));
  angle = select(angle, PI - angle, x < vec4f());
  return select(angle, -angle, y < vec4f());
}

fn sin(x: f32) -> f32 { return sin4(vec4f(x)).x; }
fn cos(x: f32) -> f32 { return cos4(vec4f(x)).x; }
fn atan2(y: f32, x: f32) -> f32 { return atan24(vec4f(y), vec4f(x)).x; }
