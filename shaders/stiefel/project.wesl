// One step of principal Stiefel coordinates (Lee et al.). `data` holds the frames.
import constants::LANES;
import package::lib::launch::launch;
import package::mcmc::chain::{data, work};
import package::stiefel::columns::{addScaled, addScaledData, clear, copy, inner, innerData};
import package::stiefel::columns::polarFactor;

// `work` starts with alpha (rows x n). Each thread's share follows.
struct Sizes { rows: u32, k: u32, n: u32, frames: u32, chunk: u32, share: u32, detail: u32 }

@group(0) @binding(6) var<uniform> sizes: Sizes;
// For each thread: the sum of y yhat', then of the nuclear norms.
@group(0) @binding(7) var<storage, read_write> sums: array<f32>;
// For each frame: yhat, its squared residual and the smallest singular value.
@group(0) @binding(8) var<storage, read_write> reduced: array<f32>;

fn projectFrame(frame: u32, total: u32) {
  let rows = sizes.rows;
  let n = sizes.n;
  let k = sizes.k;
  let y = frame * rows * k;
  let w = total + rows * n + 1u;
  let before = w + n * k;
  let hat = before + n * k;
  let rest = hat + n * k;
  for (var c = 0u; c < k; c++) {
    for (var j = 0u; j < n; j++) {
      work[w + c * n + j] = innerData(y + c * rows, j * rows, rows);
    }
  }
  copy(before, w, n * k);
  let least = polarFactor(w, n, k, rest + rows, hat);
  work[total + rows * n] += inner(before, hat, n * k);
  for (var c = 0u; c < k; c++) {
    for (var j = 0u; j < n; j++) {
      addScaledData(total + j * rows, work[hat + c * n + j], y + c * rows, rows);
    }
  }
  if (sizes.detail == 0u) {
    return;
  }
  // Summed directly: 2k - 2 |alpha'y| cancels when the fit is good.
  var squares = 0.0;
  for (var c = 0u; c < k; c++) {
    for (var i = 0u; i < rows; i++) {
      work[rest + i] = data[y + c * rows + i];
    }
    for (var j = 0u; j < n; j++) {
      addScaled(rest, -work[hat + c * n + j], j * rows, rows);
    }
    squares += inner(rest, rest, rows);
  }
  let out = frame * (n * k + 2u);
  for (var i = 0u; i < n * k; i++) {
    reduced[out + i] = work[hat + i];
  }
  reduced[out + n * k] = squares;
  reduced[out + n * k + 1u] = least;
}

@compute @workgroup_size(LANES)
fn project(@builtin(global_invocation_id) id: vec3u) {
  let item = launch.base + id.x;
  if (item >= launch.count) {
    return;
  }
  let size = sizes.rows * sizes.n;
  let total = size + item * sizes.share;
  clear(total, size + 1u);
  let end = min((item + 1u) * sizes.chunk, sizes.frames);
  for (var frame = item * sizes.chunk; frame < end; frame++) {
    projectFrame(frame, total);
  }
  for (var i = 0u; i <= size; i++) {
    sums[item * (size + 1u) + i] = work[total + i];
  }
}
