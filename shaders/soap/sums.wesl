// One round of the alternating fit (Nie and others, 2022): every subject's score, and the sums
// for the next component. A thread has one chunk of subjects and four fits, one in each place
// of a vec4f.
import constants::{LANES, SIZE, WIDTH, CHUNK};
import package::lib::launch::launch;

// A subject seen only where psi vanishes would otherwise divide by zero.
const LEAST_SQUARES = 1e-8;
// The band of H, the gradient, the loss, and the loss of the fold that is left out.
const GRADIENT = SIZE * WIDTH;
const LOSS = GRADIENT + SIZE;
const SUMS = LOSS + 2u;

struct Sizes { first: u32, subjects: u32, chunks: u32, stride: u32 }

@group(0) @binding(0) var<uniform> sizes: Sizes;
// Each subject's first row and fold, a closing pair, then each row's first basis function.
@group(0) @binding(1) var<storage, read> indices: array<u32>;
@group(0) @binding(2) var<storage, read> basis: array<f32>;
@group(0) @binding(3) var<storage, read> residuals: array<vec4f>;
// For four fits: SIZE coefficients, the fold left out, and which set of residuals is theirs.
@group(0) @binding(4) var<storage, read> fits: array<vec4f>;
@group(0) @binding(5) var<storage, read_write> sums: array<vec4f>;

fn firstFunction(row: u32) -> u32 {
  return indices[2u * sizes.subjects + 2u + row];
}

fn componentAt(fit: u32, row: u32) -> vec4f {
  let first = fit + firstFunction(row);
  var psi = vec4f();
  for (var k = 0u; k < WIDTH; k++) { psi += basis[row * WIDTH + k] * fits[first + k]; }
  return psi;
}

fn addSubject(subject: u32, fit: u32, out: u32) {
  let start = indices[2u * subject];
  let end = indices[2u * subject + 2u];
  let own = u32(fits[fit + SIZE + 1u].x) * sizes.stride;
  var products = vec4f();
  var squares = vec4f();
  for (var row = start; row < end; row++) {
    let psi = componentAt(fit, row);
    products += psi * residuals[own + row];
    squares += psi * psi;
  }
  let score = products / max(squares, vec4f(LEAST_SQUARES));
  let share = vec4f(1.0 / f32(end - start));
  let isLeftOut = fits[fit + SIZE] == vec4f(f32(indices[2u * subject + 1u]));
  let weight = select(share, vec4f(), isLeftOut);
  var loss = vec4f();
  for (var row = start; row < end; row++) {
    // Summing what the fit misses, g - H beta, keeps the fixed point accurate in f32.
    let missed = residuals[own + row] - score * componentAt(fit, row);
    let first = firstFunction(row);
    loss += missed * missed;
    for (var k = 0u; k < WIDTH; k++) {
      let term = weight * score * basis[row * WIDTH + k];
      let curvature = term * score;
      sums[out + GRADIENT + first + k] += term * missed;
      for (var l = 0u; l < WIDTH; l++) {
        if (l >= k) {
          sums[out + (first + k) * WIDTH + l - k] += curvature * basis[row * WIDTH + l];
        }
      }
    }
  }
  sums[out + LOSS] += weight * loss;
  sums[out + LOSS + 1u] += (share - weight) * loss;
}

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let item = launch.base + id.x;
  if (item >= launch.count) { return; }
  let quad = (sizes.first + item) / sizes.chunks;
  let start = ((sizes.first + item) % sizes.chunks) * CHUNK;
  for (var subject = start; subject < min(start + CHUNK, sizes.subjects); subject++) {
    addSubject(subject, quad * (SIZE + 2u), item * SUMS);
  }
}
