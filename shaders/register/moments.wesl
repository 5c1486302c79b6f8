// The pass over the data in binary functional PCA (Wrobel et al., 2019, 3.1.2).
// Between two knots xi^2 is a polynomial of degree 6 in the local time x, and
// G = sum u(xi) B B' follows from the sums of u(xi) x^m for m = 0 to 6.
import constants::{INTERVALS, LANES};
import package::lib::elementary::{exp4, log4};
import package::lib::group::{groupSum4, sumOf};
import package::lib::launch::launch;

// A subject's intervals start at these quads of `times`, which are padded with 2.
@group(0) @binding(0) var<storage, read> starts: array<u32>;
@group(0) @binding(1) var<storage, read> times: array<vec4f>;
@group(0) @binding(2) var<storage, read> squares: array<f32>;
// The seven sums, then the sum of xi / 2 + log(1 + exp(-xi)).
@group(0) @binding(3) var<storage, read_write> moments: array<vec4f>;

fn sumInterval(piece: u32, lane: u32) {
  var sums: array<vec4f, 8>;
  for (var quad = starts[piece] + lane; quad < starts[piece + 1u]; quad += LANES) {
    let x = times[quad];
    var square = vec4f();
    for (var m = 0u; m < 7u; m++) {
      square = square * x + squares[7u * piece + 6u - m];
    }
    let xi = sqrt(max(square, vec4f(1e-12)));
    let tail = exp4(-min(xi, vec4f(40.0)));
    // u = tanh(xi / 2) / (2 xi), by its series where that cancels.
    let series = 0.25 - square * (1.0 / 48.0 - square * (1.0 / 480.0));
    let u = select((1.0 - tail) / (2.0 * xi * (1.0 + tail)), series, xi < vec4f(0.05));
    let exists = x < vec4f(1.5);
    var term = select(vec4f(), u, exists);
    for (var m = 0u; m < 7u; m++) {
      sums[m] += term;
      term *= x;
    }
    sums[7] += select(vec4f(), 0.5 * xi + log4(1.0 + tail), exists);
  }
  for (var half = 0u; half < 2u; half++) {
    let k = 4u * half;
    let own = vec4f(sumOf(sums[k]), sumOf(sums[k + 1u]), sumOf(sums[k + 2u]), sumOf(sums[k + 3u]));
    let four = groupSum4(lane, own);
    if (lane == 0u) {
      moments[2u * piece + half] = four;
    }
  }
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  for (var k = 0u; k < INTERVALS; k++) {
    sumInterval((launch.base + group.x) * INTERVALS + k, lane);
  }
}
