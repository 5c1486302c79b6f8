// The state of a batch of nonlinear fits. src/kernels/lsq/layout.ts mirrors it.
import constants::PARAMETERS;

const PAIRS = PARAMETERS * (PARAMETERS + 1u) / 2u;
// Quads of rows whose Jacobian a wide model keeps at a time.
const CHUNK = 64u;

const RUNNING = 1.0;
const CONVERGED = 2.0;
const OUT_OF_ITERATIONS = 3.0;
const BAD_START = 4.0;

// The loss at a point, with J'Wr and the lower triangle of J'WJ.
struct Point {
  loss: f32,
  parameters: array<f32, PARAMETERS>,
  score: array<f32, PARAMETERS>,
  normal: array<f32, PAIRS>,
}

// Status 0 means that the fit never ran.
struct Fit { status: f32, iterations: f32, best: Point }

struct Search {
  damping: f32,
  // The fall that the trial step promised, and steps judged by their slopes.
  promised: f32,
  polishes: f32,
  scale: array<f32, PARAMETERS>,
  step: array<f32, PARAMETERS>,
  factor: array<f32, PAIRS>,
  trial: Point,
}

struct Rules { tolerance: f32, firstDamping: f32, scaleMemory: f32, mostIterations: f32 }

@group(0) @binding(0) var<uniform> rules: Rules;
@group(0) @binding(4) var<storage, read_write> fits: array<Fit>;
@group(0) @binding(5) var<storage, read_write> searches: array<Search>;

// The place of entry (i, j), j <= i, in a lower triangle.
fn pair(i: u32, j: u32) -> u32 {
  return i * (i + 1u) / 2u + j;
}
