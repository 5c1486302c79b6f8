// Best and random rotations. With R the rotation of the unit quaternion q = (w, x, y, z),
// tr(F'R) is a quadratic form in q. A planar rotation has x = y = 0.
import constants::PLANAR;
import package::lib::elementary::log;
import package::lib::random::{Stream, nextNormal4, nextUniform4};

// The rows of a 3 x 3 matrix.
struct Rows { x: vec4f, y: vec4f, z: vec4f }

struct Spectrum { values: vec4f, a: vec4f, b: vec4f, c: vec4f, d: vec4f }

fn rotationOf(q: vec4f) -> Rows {
  let w = q.x;
  let x = q.y;
  let y = q.z;
  let z = q.w;
  return Rows(
    vec4f(1.0 - 2.0 * (y * y + z * z), 2.0 * (x * y - w * z), 2.0 * (x * z + w * y), 0.0),
    vec4f(2.0 * (x * y + w * z), 1.0 - 2.0 * (x * x + z * z), 2.0 * (y * z - w * x), 0.0),
    vec4f(2.0 * (x * z - w * y), 2.0 * (y * z + w * x), 1.0 - 2.0 * (x * x + y * y), 0.0),
  );
}

// A row vector times a matrix.
fn turned(point: vec4f, r: Rows) -> vec4f {
  return point.x * r.x + point.y * r.y + point.z * r.z;
}

// Cyclic Jacobi rotations of the quadratic form. In the plane only w and z take part.
fn spectrumOf(f: Rows) -> Spectrum {
  var k = array<f32, 16>(
    f.x.x + f.y.y + f.z.z, f.z.y - f.y.z, f.x.z - f.z.x, f.y.x - f.x.y,
    f.z.y - f.y.z, f.x.x - f.y.y - f.z.z, f.x.y + f.y.x, f.x.z + f.z.x,
    f.x.z - f.z.x, f.x.y + f.y.x, f.y.y - f.x.x - f.z.z, f.y.z + f.z.y,
    f.y.x - f.x.y, f.x.z + f.z.x, f.y.z + f.z.y, f.z.z - f.x.x - f.y.y,
  );
  var v = array<vec4f, 4>(
    vec4f(1.0, 0.0, 0.0, 0.0), vec4f(0.0, 1.0, 0.0, 0.0),
    vec4f(0.0, 0.0, 1.0, 0.0), vec4f(0.0, 0.0, 0.0, 1.0),
  );
  var negligible = 1e-7 * sqrt(dot(f.x, f.x) + dot(f.y, f.y) + dot(f.z, f.z)) + 1e-18;
  @if(F64) negligible *= 1e-8;
  for (var cycle = 0u; cycle < 30u; cycle++) {
    var moved = false;
    for (var p = 0u; p < 3u; p++) {
      for (var q = 1u; q < 4u; q++) {
        let off = k[4u * p + q];
        if (q > p && abs(off) > negligible && (!PLANAR || q - p == 3u)) {
          moved = true;
          let gap = 0.5 * (k[5u * q] - k[5u * p]);
          let t = select(-off, off, gap >= 0.0) / (abs(gap) + sqrt(gap * gap + off * off));
          let c = 1.0 / sqrt(1.0 + t * t);
          let s = t * c;
          for (var r = 0u; r < 4u; r++) {
            if (r != p && r != q) {
              let left = c * k[4u * r + p] - s * k[4u * r + q];
              let right = s * k[4u * r + p] + c * k[4u * r + q];
              k[4u * r + p] = left;
              k[4u * p + r] = left;
              k[4u * r + q] = right;
              k[4u * q + r] = right;
            }
          }
          k[5u * p] -= t * off;
          k[5u * q] += t * off;
          k[4u * p + q] = 0.0;
          k[4u * q + p] = 0.0;
          let before = v[p];
          v[p] = c * before - s * v[q];
          v[q] = s * before + c * v[q];
        }
      }
    }
    if (!moved) { break; }
  }
  if (PLANAR) {
    k[5] = -1e30;
    k[10] = -1e30;
  }
  return Spectrum(vec4f(k[0], k[5], k[10], k[15]), v[0], v[1], v[2], v[3]);
}

fn largest(s: Spectrum) -> f32 {
  return max(max(s.values.x, s.values.y), max(s.values.z, s.values.w));
}

// The quaternion that maximises tr(F'R).
fn leading(s: Spectrum) -> vec4f {
  let top = largest(s);
  if (s.values.x == top) { return s.a; }
  if (s.values.y == top) { return s.b; }
  if (s.values.z == top) { return s.c; }
  return s.d;
}

// A unit vector with density exp(-sum of gap x^2) on the `used` axes, by rejection from an
// angular central Gaussian. About half the proposals pass, at any concentration.
fn drawBingham(stream: ptr<function, Stream>, gaps: vec4f, used: vec4f) -> vec4f {
  let size = dot(used, used);
  // Newton's method for the best envelope: the sum of 1 / (b + 2 gap) is 1.
  var b = 1.0;
  for (var i = 0u; i < 3u; i++) {
    let terms = used / (vec4f(b) + 2.0 * gaps);
    b += (dot(terms, used) - 1.0) / dot(terms, terms);
  }
  let spread = used / sqrt(vec4f(1.0) + 2.0 * gaps / b);
  var x = vec4f();
  for (var attempt = 0u; attempt < 200u; attempt++) {
    x = nextNormal4(stream) * spread;
    x /= sqrt(max(dot(x, x), 1e-30));
    let energy = dot(x * x, gaps);
    let logRatio = 0.5 * (size * log((b + 2.0 * energy) / size) + size - b) - energy;
    if (log(nextUniform4(stream).x) < logRatio) { break; }
  }
  return x;
}

// An exact draw with density exp tr(F'R), whose quaternion is Bingham.
fn drawRotation(stream: ptr<function, Stream>, f: Rows) -> vec4f {
  let s = spectrumOf(f);
  let used = select(vec4f(1.0), vec4f(1.0, 0.0, 0.0, 1.0), PLANAR);
  let x = drawBingham(stream, (vec4f(largest(s)) - s.values) * used, used);
  let q = x.x * s.a + x.y * s.b + x.z * s.c + x.w * s.d;
  return q / sqrt(dot(q, q));
}
