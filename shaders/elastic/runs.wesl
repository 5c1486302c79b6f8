// The exact elastic alignment of two functions, from their monotone runs.
// An optimal warp matches blocks of runs, and in each block either the rises or
// the falls: F(i, j) = max of F(i', j') + sqrt(max(dP1 dP2, dN1 dN2)).
// A workgroup takes one pair, and a row at a time.
import constants::LANES;
import package::lib::group::synchronise;
import package::lib::launch::{askToResume, launch};

// `first` and `second` index `runs`; `table` indexes `gains` and `origins`.
struct Pair { first: u32, rows: u32, second: u32, columns: u32, table: u32 }

@group(0) @binding(0) var<storage, read> pairs: array<Pair>;
// The rise and the fall of each run, one of which is 0.
@group(0) @binding(1) var<storage, read> runs: array<f32>;
// They start at 0, which F keeps on the borders.
@group(0) @binding(2) var<storage, read_write> gains: array<f32>;
@group(0) @binding(3) var<storage, read_write> origins: array<u32>;

fn runAt(curve: u32, run: u32) -> vec2f {
  return vec2f(runs[curve + 2u * run], runs[curve + 2u * run + 1u]);
}

fn fillNode(pair: Pair, i: u32, j: u32) {
  let width = pair.columns + 1u;
  var best = -1.0;
  var origin = 0u;
  var first = vec2f();
  for (var row = i; row > 0u; row--) {
    first += runAt(pair.first, row - 1u);
    var second = vec2f();
    for (var column = j; column > 0u; column--) {
      second += runAt(pair.second, column - 1u);
      let product = first * second;
      let node = (row - 1u) * width + column - 1u;
      let gain = gains[pair.table + node] + sqrt(max(product.x, product.y));
      origin = select(origin, node, gain > best);
      best = max(best, gain);
    }
  }
  gains[pair.table + i * width + j] = best;
  origins[pair.table + i * width + j] = origin;
}

@compute @workgroup_size(LANES)
fn matchRuns(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let pair = pairs[launch.base + group.x];
  let last = min(pair.rows, launch.done + launch.budget);
  for (var i = launch.done + 1u; i <= last; i++) {
    for (var j = lane + 1u; j <= pair.columns; j += LANES) {
      fillNode(pair, i, j);
    }
    synchronise();
  }
  if (last < pair.rows) {
    askToResume();
  }
}
