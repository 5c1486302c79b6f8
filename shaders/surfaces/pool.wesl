// The sums Z (weight times value) and W (weight) that the smoother needs. A thread
// takes a chunk of surfaces for four models at once, and has sums of its own.
import constants::LANES;
import package::lib::launch::launch;

// The sums are `nodes` long. `axis` is 0 for the factor in t, and 1 for that in s.
struct Sizes { rows: u32, columns: u32, quads: u32, nodes: u32, axis: u32, power: u32 }

@group(0) @binding(0) var<uniform> sizes: Sizes;
// Each chunk's first surface, then each surface's first point: offsets into this buffer.
@group(0) @binding(1) var<storage, read> starts: array<u32>;
// A point's row in the high 16 bits, and its column in the low ones.
@group(0) @binding(2) var<storage, read> cells: array<u32>;
@group(0) @binding(3) var<storage, read> values: array<f32>;
// How often each model counts each surface.
@group(0) @binding(4) var<storage, read> counts: array<vec4f>;
// For each quad of models: the mean surface, and then the fixed factor.
@group(0) @binding(5) var<storage, read> models: array<vec4f>;
@group(0) @binding(6) var<storage, read_write> sums: array<vec4f>;

fn nodeOf(point: u32) -> u32 {
  return (cells[point] >> 16u) * sizes.columns + (cells[point] & 65535u);
}

fn addPoints(first: u32, end: u32, count: vec4f, model: u32, out: u32) {
  for (var m = first; m < end; m++) {
    let node = nodeOf(m);
    var y = vec4f(values[m]) - models[model + node];
    if (sizes.power == 2u) { y *= y; }
    sums[out + 2u * node] += count * y;
    sums[out + 2u * node + 1u] += count;
  }
}

// Z[t, t'] += y y' b(s, s') and W[t, t'] += b(s, s')^2, for each pair once.
fn addPairs(first: u32, end: u32, count: vec4f, model: u32, out: u32) {
  let side = select(sizes.rows, sizes.columns, sizes.axis == 1u);
  let otherSide = sizes.rows + sizes.columns - side;
  let otherShift = 16u * sizes.axis;
  let shift = 16u - otherShift;
  let factor = model + sizes.rows * sizes.columns;
  for (var m = first; m < end; m++) {
    let y = vec4f(values[m]) - models[model + nodeOf(m)];
    let sumRow = out + 2u * side * ((cells[m] >> shift) & 65535u);
    let factorRow = factor + otherSide * ((cells[m] >> otherShift) & 65535u);
    for (var k = first; k < m; k++) {
      let b = models[factorRow + ((cells[k] >> otherShift) & 65535u)];
      let at = sumRow + 2u * ((cells[k] >> shift) & 65535u);
      let weighted = count * b;
      sums[at] += weighted * y * (vec4f(values[k]) - models[model + nodeOf(k)]);
      sums[at + 1u] += weighted * b;
    }
  }
}

// Power 1 or 2 pools the centred values or their squares, and 0 the products of pairs.
@compute @workgroup_size(LANES)
fn pool(@builtin(global_invocation_id) id: vec3u) {
  let item = launch.base + id.x;
  if (item >= launch.count) { return; }
  let chunk = item / sizes.quads;
  let quad = item % sizes.quads;
  let otherSide = select(sizes.columns, sizes.rows, sizes.axis == 1u);
  let model = quad * (sizes.rows * sizes.columns + otherSide * otherSide);
  let out = 2u * sizes.nodes * item;
  for (var n = starts[chunk]; n < starts[chunk + 1u]; n++) {
    let count = counts[(n - starts[0]) * sizes.quads + quad];
    if (sizes.power == 0u) {
      addPairs(starts[n], starts[n + 1u], count, model, out);
    } else {
      addPoints(starts[n], starts[n + 1u], count, model, out);
    }
  }
}
