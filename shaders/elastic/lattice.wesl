// The best lattice path between two polygons' square-root velocities u and v:
// F(i + a, j + b) = max of F(i, j) + the integral of <u, v> along the step.
// A workgroup takes four pairs, one in each lane of a vec4, and a row at a time.
import constants::{AXIS_STEPS, DIMENSION, LANES, MATCHED, SLOPE};
import package::elastic::lattice_state::{Choice, fronts, sides};
@if(CPU) import package::generated::steps::{bestStep, blend};
@if(!CPU) import package::elastic::steps::{bestStep, blend};
import package::lib::group::synchronise;
import package::lib::launch::{askToResume, launch, scratchSlot};

// Where the four pairs' curves start in `edges`, and their numbers of edges.
struct Quad { first: vec4u, rows: vec4u, second: vec4u, columns: vec4u }

// The tile's largest lattices, in nodes. A path has `pathRoom` words, or none.
struct Sizes { height: u32, width: u32, cells: u32, pathRoom: u32, rootPenalty: f32 }

@group(0) @binding(0) var<uniform> sizes: Sizes;
@group(0) @binding(1) var<storage, read> quads: array<Quad>;
// For each edge: u, then the root of its share of the time.
@group(0) @binding(2) var<storage, read> edges: array<f32>;
// For each node, a byte for each pair's best step.
@group(0) @binding(5) var<storage, read_write> choices: array<u32>;
// For each pair: the squared amplitude and the roughness S.
@group(0) @binding(6) var<storage, read_write> costs: array<f32>;
// Steps from the last to the first, ended by 0.
@group(0) @binding(7) var<storage, read_write> paths: array<u32>;

const STRIDE = DIMENSION + 1u;
const UNREACHED = -1e30;

fn largest(four: vec4u) -> u32 {
  return max(max(four.x, four.y), max(four.z, four.w));
}

// The penalty on the warp is the cost of one more coordinate, sqrt(lambda dt).
fn loadSide(side: u32, starts: vec4u, counts: vec4u, node: u32) {
  for (var back = 0u; back < SLOPE; back++) {
    let at = starts + STRIDE * min(vec4u(node - 1u - back), counts - 1u);
    for (var c = 0u; c < MATCHED; c++) {
      let u = vec4f(edges[at.x + c], edges[at.y + c], edges[at.z + c], edges[at.w + c]);
      sides[side].recent[back * MATCHED + c] = u * select(1.0, sizes.rootPenalty, c == DIMENSION);
    }
  }
  blend(side);
}

// Rows alternate between two fronts, each with unreached columns on its left.
fn frontOf(slot: u32, row: u32) -> u32 {
  return (2u * slot + row % 2u) * (SLOPE + sizes.width) + SLOPE;
}

fn begin(lane: u32, slot: u32, quad: Quad) {
  let side = slot * (sizes.height + sizes.width);
  let columns = largest(quad.columns);
  for (var i = lane; i <= largest(quad.rows); i += LANES) {
    loadSide(side + i, quad.first, quad.rows, i);
  }
  for (var j = lane; j <= columns; j += LANES) {
    loadSide(side + sizes.height + j, quad.second, quad.columns, j);
  }
  for (var j = lane; j <= SLOPE + columns; j += LANES) {
    for (var back = 0u; back < SLOPE; back++) {
      let reached = back == 0u && (j == SLOPE || (AXIS_STEPS && j > SLOPE));
      fronts[frontOf(slot, 0u) - SLOPE + j].rows[back] = vec4f(select(UNREACHED, 0.0, reached));
      fronts[frontOf(slot, 1u) - SLOPE + j].rows[back] = vec4f(UNREACHED);
    }
  }
}

fn packed(steps: vec4u) -> u32 {
  return steps.x | (steps.y << 8u) | (steps.z << 16u) | (steps.w << 24u);
}

// The columns of a row that some pair's path can cross within the slope limit: three
// quarters of a square lattice. Neither bound ever falls, so a column to the right is still
// unreached, and no useful step starts to the left.
fn reachable(quad: Quad, row: u32) -> vec2u {
  if (AXIS_STEPS) {
    return vec2u(0u, largest(quad.columns));
  }
  let rowsLeft = max(quad.rows, vec4u(row)) - row;
  let lows = quad.columns - min(quad.columns, SLOPE * rowsLeft);
  let highs = quad.columns - min(quad.columns, rowsLeft / SLOPE);
  let low = min(min(lows.x, lows.y), min(lows.z, lows.w));
  return vec2u(max(low, row / SLOPE), min(largest(highs), SLOPE * row));
}

fn fillRow(lane: u32, slot: u32, row: u32, columns: u32, span: vec2u) {
  let rowSide = slot * (sizes.height + sizes.width) + row;
  let columnSides = slot * (sizes.height + sizes.width) + sizes.height;
  let before = frontOf(slot, row - 1u);
  let after = frontOf(slot, row);
  let cell = slot * sizes.cells + row * (columns + 1u);
  // F is held less the first curve's length so far. That changes no choice, but keeps
  // it small along a good path, where f32 can then tell near ties apart.
  var drop = vec4f();
  for (var c = 0u; c < MATCHED; c++) {
    drop += sides[rowSide].recent[c] * sides[rowSide].recent[c];
  }
  // Steps into the first columns read the SLOPE columns before them, which must be current.
  for (var j = max(span.x, SLOPE) - SLOPE + lane; j < span.x; j += LANES) {
    fronts[after + j].rows[0] = vec4f(UNREACHED);
    for (var back = 1u; back < SLOPE; back++) {
      fronts[after + j].rows[back] = fronts[before + j].rows[back - 1u] - drop;
    }
  }
  for (var j = span.x + lane; j <= span.y; j += LANES) {
    let best: Choice = bestStep(rowSide, columnSides + j, before + j);
    fronts[after + j].rows[0] = best.gain - drop;
    for (var back = 1u; back < SLOPE; back++) {
      fronts[after + j].rows[back] = fronts[before + j].rows[back - 1u] - drop;
    }
    choices[cell + j] = packed(best.step);
  }
}

// The step (0, 1) gains nothing, so it is a running maximum along the row.
fn slideAlongRow(slot: u32, row: u32, columns: u32) {
  let front = frontOf(slot, row);
  let cell = slot * sizes.cells + row * (columns + 1u);
  for (var j = 1u; j <= columns; j++) {
    let left = fronts[front + j - 1u].rows[0];
    let own = fronts[front + j].rows[0];
    let mask = packed(select(vec4u(), vec4u(255u), left > own));
    fronts[front + j].rows[0] = max(own, left);
    choices[cell + j] = (choices[cell + j] & ~mask) | (0x01010101u & mask);
  }
}

// The integral of |sqrt(a) u - sqrt(b) v|^2 over a step, and the same for time.
// It runs in ticks of 1/(ab): an edge of u lasts b ticks, and one of v lasts a.
fn stepCost(u: u32, v: u32, a: u32, b: u32) -> vec2f {
  let ticksU = max(b, 1u);
  let ticksV = max(a, 1u);
  let roots = sqrt(vec2f(f32(a), f32(b)));
  var cost = vec2f();
  var p = 0u;
  var r = 0u;
  for (var tick = 0u; tick < ticksU * ticksV;) {
    let end = min((p + 1u) * ticksU, (r + 1u) * ticksV);
    for (var c = 0u; c < STRIDE; c++) {
      let gap = roots.x * edges[u + p * STRIDE + c] - roots.y * edges[v + r * STRIDE + c];
      let square = f32(end - tick) * gap * gap;
      cost += select(vec2f(square, 0.0), vec2f(0.0, square), c == DIMENSION);
    }
    p += u32(end == (p + 1u) * ticksU);
    r += u32(end == (r + 1u) * ticksV);
    tick = end;
  }
  return cost / f32(ticksU * ticksV);
}

// Sums squares along the path, since L1 + L2 - 2 F cancels in f32.
fn traceBack(item: u32, k: u32) {
  let rows = quads[item].rows[k];
  let columns = quads[item].columns[k];
  let width = largest(quads[item].columns) + 1u;
  let pair = 4u * item + k;
  var i = rows;
  var j = columns;
  var cost = vec2f();
  for (var taken = 0u; taken < rows + columns && i + j > 0u; taken++) {
    let word = choices[scratchSlot(item) * sizes.cells + i * width + j];
    let step = select((word >> (8u * k)) & 255u, 1u, i == 0u);
    i -= step / 16u;
    j -= step % 16u;
    let u = quads[item].first[k] + STRIDE * min(i, rows - 1u);
    let v = quads[item].second[k] + STRIDE * min(j, columns - 1u);
    cost += stepCost(u, v, step / 16u, step % 16u);
    if (sizes.pathRoom > 0u) {
      paths[pair * sizes.pathRoom + taken] = step;
    }
  }
  costs[2u * pair] = cost.x;
  costs[2u * pair + 1u] = cost.y;
}

@compute @workgroup_size(LANES)
fn align(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let item = launch.base + group.x;
  let slot = scratchSlot(item);
  let quad = quads[item];
  let rows = largest(quad.rows);
  let columns = largest(quad.columns);
  // A CPU thread has one scratch for all items, so it finishes each at once.
  var last = rows;
  @if(!CPU) last = min(rows, launch.done + launch.budget);
  if (launch.done == 0u) {
    begin(lane, slot, quad);
  }
  synchronise();
  for (var row = launch.done + 1u; row <= last; row++) {
    fillRow(lane, slot, row, columns, reachable(quad, row));
    synchronise();
    if (AXIS_STEPS) {
      if (lane == 0u) {
        slideAlongRow(slot, row, columns);
      }
      synchronise();
    }
  }
  if (last < rows) {
    askToResume();
  } else if (launch.done < rows) {
    for (var k = lane; k < 4u; k += LANES) {
      traceBack(item, k);
    }
  }
}
