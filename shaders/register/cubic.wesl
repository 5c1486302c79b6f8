// A cubic interpolant between two points one step apart, at the share b of that step.
// `ends` has the two values, then the two second derivatives. Gives value and slope.
fn cubicBetween(ends: vec4f, b: f32) -> vec2f {
  let a = 1.0 - b;
  let bend = a * (a * a - 1.0) * ends.z + b * (b * b - 1.0) * ends.w;
  let turn = (3.0 * b * b - 1.0) * ends.w - (3.0 * a * a - 1.0) * ends.z;
  return vec2f(a * ends.x + b * ends.y + bend * (1.0 / 6.0), ends.y - ends.x + turn * (1.0 / 6.0));
}
