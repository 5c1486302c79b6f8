// The slice step for four latent lengths, Hernandez-Stumpfhauser et al. (2017), 2.3.
// The target is r^(k-1) exp(-a (r - m)^2 / 2). Neither the height nor r^k is formed.
import package::lib::elementary::{exp4, log4};
import package::lib::random::{Stream, nextUniform4};

fn nextLengths(stream: ptr<function, Stream>, r: vec4f, a: vec4f, m: vec4f, k: f32) -> vec4f {
  let drop = -2.0 * log4(nextUniform4(stream)) / a;
  let width = sqrt((r - m) * (r - m) + drop);
  // m + width, which would cancel for a negative m.
  let high = select(m + width, (r * (r - 2.0 * m) + drop) / (width + abs(m)), m < vec4f());
  let ratio = max((m - width) / high, vec4f(1e-20));
  let t = exp4(max(k * log4(ratio), vec4f(-60.0)));
  return high * exp4(log4(t + (1.0 - t) * nextUniform4(stream)) / k);
}
