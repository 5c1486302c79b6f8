// Random variates. The key comes from streamKey() in src/numerics/random.ts.
import package::lib::elementary::{exp, log, log4};
import package::lib::threefry::threefry;
import package::lib::trigonometry::{TWO_PI, cos4};

// counter.x numbers the draws. The rest says whose they are (a replicate, an
// iteration, a row): never a lane or a tile, which differ between back ends.
struct Stream { key: vec4u, counter: vec4u }

fn openStream(key: vec4u, first: u32, second: u32, third: u32) -> Stream {
  return Stream(key, vec4u(0u, first, second, third));
}

fn nextBits(stream: ptr<function, Stream>) -> vec4u {
  let bits = threefry((*stream).key, (*stream).counter);
  (*stream).counter.x++;
  return bits;
}

// Strictly between 0 and 1, and exact in f32.
fn uniformFrom(bits: vec4u) -> vec4f {
  return (vec4f(vec4i(bits >> vec4u(9u))) + 0.5) * (1.0 / 8388608.0);
}

// Box and Muller's transform of two pairs.
fn normalFrom(bits: vec4u) -> vec4f {
  let u = uniformFrom(bits);
  let angles = TWO_PI * (u.yyww - vec4f(0.0, 0.25, 0.0, 0.25));
  return sqrt(-2.0 * log4(u.xxzz)) * cos4(angles);
}

fn nextUniform4(stream: ptr<function, Stream>) -> vec4f {
  return uniformFrom(nextBits(stream));
}

fn nextNormal4(stream: ptr<function, Stream>) -> vec4f {
  return normalFrom(nextBits(stream));
}

// Gamma with scale 1 (Marsaglia and Tsang, 2000). Each try succeeds with
// probability over 0.95, so all 64 fail with probability under 1e-83.
fn nextGamma(stream: ptr<function, Stream>, shape: f32) -> f32 {
  let d = select(shape, shape + 1.0, shape < 1.0) - 1.0 / 3.0;
  for (var attempt = 0u; attempt < 64u; attempt++) {
    let bits = nextBits(stream);
    let z = normalFrom(bits).x;
    let u = uniformFrom(bits);
    let w = z / sqrt(9.0 * d);
    if (w > -1.0 && log(u.z) < gammaLogRatio(d, w)) {
      let draw = d * (1.0 + w) * (1.0 + w) * (1.0 + w);
      return select(draw, draw * exp(log(u.w) / shape), shape < 1.0);
    }
  }
  return d;
}

// z^2/2 + d (1 - v + log v) with v = (1 + w)^3. For a large shape its terms
// cancel, so there the series of the difference is summed.
fn gammaLogRatio(d: f32, w: f32) -> f32 {
  let tail = 1.0 / 6.0 - w * (1.0 / 7.0 - w * (1.0 / 8.0 - w * (1.0 / 9.0)));
  let series = -w * w * w * w * (0.25 - w * (0.2 - w * tail));
  let direct = log(1.0 + w) - w * (1.0 - w * (0.5 - w * (1.0 / 3.0)));
  return 3.0 * d * select(direct, series, abs(w) < 0.1);
}
