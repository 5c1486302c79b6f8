// A replicate's directions, in the link's frame, and its weights, in the scratch.
import constants::LANES;
import package::bootstrap::draw::keyOf;
import package::bootstrap::resample::{replicateOf, resample};
import package::lib::elementary::{exp, expm1, log1p4};
import package::lib::group::{groupSum4, sumOf};
import package::lib::random::{nextUniform4, openStream};
import package::lib::trigonometry::{TWO_PI, atan2, cos, cos4, sin, sin4};
import package::lsq::problem::{Problem, data, resampled, scratch, settings, spareScratch};
import package::svmf::likelihood::{FIT, columnOf};

alias Quads = array<vec4f, 3>;

// H(mu) y, the reflection that swaps mu and the first axis.
fn reflected(mu: vec3f, y: Quads) -> Quads {
  let along = mu.x * y[0] + mu.y * y[1] + mu.z * y[2];
  let c = (along + y[0]) / (1.0 + mu.x);
  return Quads(along, mu.y * c - y[1], mu.z * c - y[2]);
}

fn unit(v: vec3f) -> vec3f {
  return v / sqrt(v.x * v.x + v.y * v.y + v.z * v.z);
}

fn givenAt(problem: Problem, quad: u32) -> Quads {
  return Quads(
    columnOf(problem, 0u, quad), columnOf(problem, 1u, quad), columnOf(problem, 2u, quad),
  );
}

fn put(item: u32, quad: u32, y: Quads) {
  for (var j = 0u; j < 3u; j++) {
    scratch[spareScratch(item) + 3u * quad + j] = y[j];
  }
}

// The data are in the full sample's frame. With REFRAME a resample finds its own
// mean and axes, with the signs that keep them nearest to that frame.
fn resamplePairs(problem: Problem, item: u32, lane: u32) {
  resample(item, lane);
  var mu = vec3f(1.0, 0.0, 0.0);
  var angle = 0.0;
  @if(REFRAME) {
    var sums = vec4f();
    for (var quad = lane; quad < problem.quads; quad += LANES) {
      let w = scratch[resampled(item) + quad];
      let y = givenAt(problem, quad);
      sums += vec4f(sumOf(w * y[0]), sumOf(w * y[1]), sumOf(w * y[2]), 0.0);
    }
    mu = unit(groupSum4(lane, sums).xyz);
    sums = vec4f();
    for (var quad = lane; quad < problem.quads; quad += LANES) {
      let w = scratch[resampled(item) + quad];
      let y = reflected(mu, givenAt(problem, quad));
      sums += vec4f(sumOf(w * (y[1] * y[1] - y[2] * y[2])), sumOf(w * y[1] * y[2]), 0.0, 0.0);
    }
    sums = groupSum4(lane, sums);
    angle = 0.5 * atan2(2.0 * sums.y, sums.x);
  }
  // H turns both tangent axes round, and this turns them back.
  let c = -cos(angle);
  let s = -sin(angle);
  for (var quad = lane; quad < problem.quads; quad += LANES) {
    let y = reflected(mu, givenAt(problem, quad));
    let framed = Quads(y[0], c * y[1] + s * y[2], c * y[2] - s * y[1]);
    put(item, quad, reflected(unit(vec3f(1.0)), framed));
  }
}

// Draws from a fit without covariates: a von Mises-Fisher vector, scaled and turned.
fn simulate(problem: Problem, item: u32, lane: u32) {
  let at = problem.start + FIT;
  let mu = unit(vec3f(1.0, exp(0.5 * settings[at]), exp(0.5 * settings[at + 1u])));
  let ch = 0.5 * (exp(settings[at + 3u]) + exp(-settings[at + 3u]));
  let root = sqrt(ch * exp(settings[at + 2u]));
  let slant = (ch - exp(-settings[at + 3u])) / root;
  let kappa = exp(-settings[at + 4u]);
  for (var quad = lane; quad < problem.quads; quad += LANES) {
    var stream = openStream(keyOf(problem.resampling), replicateOf(item), quad, 1u);
    let drop = -log1p4(nextUniform4(&stream) * expm1(max(-2.0 * kappa, -60.0))) / kappa;
    let radius = sqrt(max(drop * (2.0 - drop), vec4f()));
    let turn = TWO_PI * nextUniform4(&stream);
    let x0 = settings[problem.start] * (1.0 - drop);
    let x1 = radius * root * cos4(turn);
    let x2 = radius * (slant * cos4(turn) + sin4(turn) / root);
    let size = sqrt(x0 * x0 + x1 * x1 + x2 * x2);
    put(item, quad, reflected(mu, Quads(x0 / size, x1 / size, x2 / size)));
    scratch[resampled(item) + quad] = data[problem.weights + quad];
  }
}
