// Places a polygon's vertices on a target SRV p, with no limit on the slope.
// It maximises the sum over edges of sqrt(C_j(t_(j+1)) - C_j(t_j)), where C_j
// integrates max(<p, v_j>, 0)^2: Steyer, Stoecker and Greven (2023), equation 4.
// A search on a grid finds the global optimum, and finer windows polish it.
// Both curves have length 1. A thread takes one problem.
import constants::{DIMENSION, LANES};
import package::lib::launch::{askToResume, launch, scratchSlot};

// `curve` (the target) and `polygon` index `vectors`. A target's piece has p at both ends.
struct Problem { curve: u32, pieces: u32, polygon: u32, edges: u32, cuts: u32, output: u32 }
// A pass of the polish visits every edge, so it counts as many steps, of which one works.
struct Sizes { nodes: u32, words: u32, passes: u32, passesPerHalving: u32, stepsPerPass: u32 }

// A start for the current edge, which is the best one once C reaches `takesOver`.
struct Start { gain: f32, mass: f32, takesOver: f32, node: f32 }

@group(0) @binding(0) var<uniform> sizes: Sizes;
@group(0) @binding(1) var<storage, read> problems: array<Problem>;
@group(0) @binding(2) var<storage, read> vectors: array<f32>;
@group(0) @binding(3) var<storage, read_write> gains: array<f32>;
@group(0) @binding(4) var<storage, read_write> starts: array<Start>;
@group(0) @binding(5) var<storage, read_write> origins: array<u32>;
// Of the vertices, in whole ticks, so that f32 does not blur them.
@group(0) @binding(6) var<storage, read_write> positions: array<u32>;

const TICKS = 65536u;
const WINDOW = 5u;
const CENTRE = 2u;

// <p, v> at both ends of a piece.
fn products(problem: Problem, piece: u32, edge: u32) -> vec2f {
  let p = problem.curve + 2u * DIMENSION * piece;
  let v = problem.polygon + DIMENSION * edge;
  var ends = vec2f();
  for (var c = 0u; c < DIMENSION; c++) {
    ends += vectors[v + c] * vec2f(vectors[p + c], vectors[p + DIMENSION + c]);
  }
  return ends;
}

// The mean of max(x, 0)^2 as x runs evenly from a to b.
fn positiveSquare(a: f32, b: f32) -> f32 {
  let high = max(a, b);
  let low = min(a, b);
  if (low >= 0.0) {
    return (a * a + a * b + b * b) * (1.0 / 3.0);
  }
  if (high <= 1e-12) {
    return 0.0;
  }
  return high * high * high / (3.0 * (high - low));
}

// F(t) becomes the maximum over s <= t of F(s) + sqrt(C(t) - C(s)). As functions
// of C(t), two starts cross at most once, so their upper envelope is a queue.
fn sweep(problem: Problem, slot: u32, edge: u32) {
  let base = slot * sizes.nodes;
  let row = slot * sizes.words + edge * (problem.pieces * problem.cuts + 1u);
  let width = 1.0 / f32(problem.cuts);
  var head = base;
  var tail = base;
  var mass = 0.0;
  var node = 0u;
  starts[base] = Start(0.0, 0.0, 0.0, 0.0);
  origins[row] = 0u;
  for (var piece = 0u; piece < problem.pieces; piece++) {
    let ends = products(problem, piece, edge);
    let rise = (ends.y - ends.x) * width;
    for (var cut = 0u; cut < problem.cuts; cut++) {
      let product = ends.x + rise * f32(cut);
      mass += width * positiveSquare(product, product + rise);
      node++;
      let gain = select(gains[base + node], 0.0, edge == 0u);
      while (gain > starts[tail].gain + 1e-20) {
        let lead = gain - starts[tail].gain;
        let root = clamp((mass - starts[tail].mass - lead * lead) / (2.0 * lead), 0.0, 2.0);
        let takesOver = mass + root * root;
        if (tail == head || takesOver > starts[tail].takesOver) {
          tail++;
          starts[tail] = Start(gain, mass, takesOver, f32(node));
          break;
        }
        tail--;
      }
      while (head < tail && starts[head + 1u].takesOver <= mass) {
        head++;
      }
      gains[base + node] = starts[head].gain + sqrt(max(mass - starts[head].mass, 0.0));
      origins[row + node] = u32(starts[head].node);
    }
  }
}

fn traceBack(problem: Problem, slot: u32) {
  let nodes = problem.pieces * problem.cuts + 1u;
  var node = nodes - 1u;
  for (var vertex = problem.edges; vertex > 0u; vertex--) {
    positions[problem.output + vertex] = node * (TICKS / problem.cuts);
    node = origins[slot * sizes.words + (vertex - 1u) * nodes + node];
  }
}

// C(high) - C(low), summed locally so that nothing cancels.
fn massBetween(problem: Problem, edge: u32, low: u32, high: u32) -> f32 {
  var mass = 0.0;
  for (var at = low; at < high;) {
    let piece = at / TICKS;
    let end = min(high, (piece + 1u) * TICKS);
    let ends = products(problem, piece, edge);
    let slope = (ends.y - ends.x) * (1.0 / f32(TICKS));
    let product = ends.x + slope * f32(at % TICKS);
    mass += f32(end - at) * positiveSquare(product, product + slope * f32(end - at));
    at = end;
  }
  return mass * (1.0 / f32(TICKS));
}

fn candidate(problem: Problem, vertex: u32, k: u32, spacing: u32) -> u32 {
  let reach = select(spacing, 0u, vertex == 0u || vertex == problem.edges);
  let moved = max(positions[problem.output + vertex] + k * reach, CENTRE * reach);
  return min(moved - CENTRE * reach, problem.pieces * TICKS);
}

// The same programme on a few candidates around each vertex, which all move at once.
fn polish(problem: Problem, slot: u32, spacing: u32) {
  var best: array<f32, WINDOW>;
  for (var edge = 0u; edge < problem.edges; edge++) {
    var lows: array<u32, WINDOW>;
    var lowMasses: array<f32, WINDOW>;
    lows[0] = candidate(problem, edge, 0u, spacing);
    for (var k = 1u; k < WINDOW; k++) {
      lows[k] = candidate(problem, edge, k, spacing);
      lowMasses[k] = lowMasses[k - 1u] + massBetween(problem, edge, lows[k - 1u], lows[k]);
    }
    var next: array<f32, WINDOW>;
    var reached = lows[0];
    var mass = 0.0;
    var chosen = 0u;
    for (var l = 0u; l < WINDOW; l++) {
      let high = candidate(problem, edge + 1u, l, spacing);
      mass += massBetween(problem, edge, reached, high);
      reached = max(reached, high);
      var top = -1e30;
      var origin = CENTRE;
      for (var turn = 0u; turn < WINDOW; turn++) {
        // The centre comes first, so that a tie moves nothing.
        let k = (turn + CENTRE) % WINDOW;
        let term = select(max(mass - lowMasses[k], 0.0), 0.0, lows[k] == high);
        let gain = select(-1e30, best[k] + sqrt(term), lows[k] <= high);
        origin = select(origin, k, gain > top);
        top = max(top, gain);
      }
      next[l] = top;
      chosen |= origin << (4u * l);
    }
    // Only differences matter, and small numbers keep more of them.
    for (var l = 0u; l < WINDOW; l++) {
      best[l] = next[l] - next[CENTRE];
    }
    origins[slot * sizes.words + edge] = chosen;
  }
  var k = CENTRE;
  for (var vertex = problem.edges - 1u; vertex > 0u; vertex--) {
    k = (origins[slot * sizes.words + vertex] >> (4u * k)) & 15u;
    positions[problem.output + vertex] = candidate(problem, vertex, k, spacing);
  }
}

@compute @workgroup_size(LANES)
fn place(@builtin(global_invocation_id) thread: vec3u) {
  let item = launch.base + thread.x;
  if (item >= launch.count) {
    return;
  }
  let problem = problems[item];
  let slot = scratchSlot(item);
  let steps = problem.edges + 1u + sizes.passes * sizes.stepsPerPass;
  // A CPU thread has one scratch for all items, so it finishes each at once.
  var end = steps;
  @if(!CPU) end = min(steps, launch.done + launch.budget);
  for (var step = launch.done; step < end; step++) {
    if (step < problem.edges) {
      sweep(problem, slot, step);
    } else if (step == problem.edges) {
      traceBack(problem, slot);
    } else if ((step - problem.edges - 1u) % sizes.stepsPerPass == 0u) {
      let passesDone = (step - problem.edges - 1u) / sizes.stepsPerPass;
      let halvings = 1u + passesDone / sizes.passesPerHalving;
      polish(problem, slot, max((TICKS / problem.cuts) >> halvings, 1u));
    }
  }
  if (end < steps) {
    askToResume();
  }
}
