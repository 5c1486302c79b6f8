// The paper's update of a rotation with density exp tr(F'R) (Dryden, Kim and Le, 2019, 2.3):
// in R = Z X Z the outer angles are von Mises, and the middle one takes a Metropolis step.
// Each angle is moved from where it is, by a product of quaternions, so that nothing cancels.
import package::lib::elementary::log;
import package::lib::random::{Stream, nextNormal4, nextUniform4};
import package::lib::trigonometry::{atan2, cos, sin};
import package::shape::rotation::{Rows, drawBingham, rotationOf, turned};

struct EulerStep { quaternion: vec4f, accepted: f32 }

// The quaternion of R(p) R(q).
fn composed(p: vec4f, q: vec4f) -> vec4f {
  return p.x * q + p.y * vec4f(-q.y, q.x, -q.w, q.z) + p.z * vec4f(-q.z, q.w, q.x, -q.y)
    + p.w * vec4f(-q.w, -q.z, q.y, q.x);
}

fn undone(q: vec4f) -> Rows {
  return rotationOf(q * vec4f(1.0, -1.0, -1.0, -1.0));
}

fn times(a: Rows, b: Rows) -> Rows {
  return Rows(turned(a.x, b), turned(a.y, b), turned(a.z, b));
}

// A turn about z with density exp tr(G'Z) = exp(C cos + S sin). Its half angle is Bingham.
fn drawAboutZ(stream: ptr<function, Stream>, g: Rows) -> vec4f {
  let c = g.x.x + g.y.y;
  let s = g.y.x - g.x.y;
  let half = 0.5 * atan2(s, c);
  let gaps = vec4f(0.0, 0.0, 0.0, 2.0 * sqrt(c * c + s * s));
  let fromMode = drawBingham(stream, gaps, vec4f(1.0, 0.0, 0.0, 1.0));
  return composed(vec4f(cos(half), 0.0, 0.0, sin(half)), fromMode);
}

// The middle angle has density exp(C cos + S sin) sin on (0, pi). It turns about the line of
// nodes. With `sd` 0 the proposal is scaled to the concentration, which the angle does not change.
fn stepMiddle(stream: ptr<function, Stream>, f: Rows, q: vec4f, sd: f32) -> EulerStep {
  let g = times(undone(q), f);
  let angle = 2.0 * atan2(sqrt(q.y * q.y + q.z * q.z), sqrt(q.x * q.x + q.w * q.w));
  let nodes = vec4f(q.x * q.y + q.w * q.z, q.x * q.z - q.w * q.y, 0.0, 0.0);
  let halfSine = sqrt(max(dot(nodes, nodes), 1e-30));
  let axis = select(vec4f(1.0, 0.0, 0.0, 0.0), nodes / halfSine, halfSine > 1e-12);
  let c = g.x.x + g.y.y + g.z.z - dot(turned(axis, g), axis);
  let s = axis.x * (g.z.y - g.y.z) + axis.y * (g.x.z - g.z.x);
  let spread = select(2.4 / sqrt(sqrt(c * c + s * s) + 1.0), sd, sd > 0.0);
  let change = spread * nextNormal4(stream).x;
  let sine = sin(0.5 * change);
  let cosine = cos(0.5 * change);
  let gain = 2.0 * sine * (s * cosine - c * sine)
    + log(max(sin(angle + change), 1e-20) / (2.0 * halfSine));
  let isInside = angle + change > 0.0 && angle + change < 3.141592653589793;
  if (!(isInside && log(nextUniform4(stream).x) < gain)) { return EulerStep(q, 0.0); }
  return EulerStep(composed(q, vec4f(cosine, sine * axis.x, sine * axis.y, 0.0)), 1.0);
}

fn stepEuler(stream: ptr<function, Stream>, f: Rows, old: vec4f, sd: f32) -> EulerStep {
  let first = composed(drawAboutZ(stream, times(f, undone(old))), old);
  let middle = stepMiddle(stream, f, first, sd);
  let q = composed(middle.quaternion, drawAboutZ(stream, times(undone(middle.quaternion), f)));
  return EulerStep(q / sqrt(dot(q, q)), middle.accepted);
}
