// A batch's data, and the rows that a workgroup sees: as given, or resampled.
import package::lib::launch::scratchSlot;

// Rows come in quads of four, padded with weight 0.
struct Problem {
  quads: u32,
  // Offsets into `data`. The columns lie one after another.
  columns: u32,
  response: u32,
  weights: u32,
  // Offsets into `settings`. The upper bounds follow the lower ones.
  start: u32,
  bounds: u32,
  penalty: u32,
  @if(RESAMPLED) resampling: Resampling,
}

// src/kernels/bootstrap/pack.ts says what each of these is.
struct Resampling {
  key: array<u32, 4>,
  firstReplicate: u32,
  rows: u32,
  units: u32,
  blockLength: u32,
  layers: u32,
  // Offsets into `data`.
  strata: u32,
  members: u32,
  scale: u32,
  // An offset into `settings`.
  residuals: u32,
}

// Workgroups for each problem, the longest problem, and a workgroup's scratch.
struct Sizes { repeats: u32, mostQuads: u32, scratchQuads: u32 }

@group(0) @binding(1) var<storage, read> problems: array<Problem>;
@group(0) @binding(2) var<storage, read> data: array<vec4f>;
@group(0) @binding(3) var<storage, read> settings: array<f32>;
// A workgroup's share: its resampled responses or weights, then spare room.
@group(0) @binding(6) var<storage, read_write> scratch: array<vec4f>;
@group(0) @binding(7) var<uniform> sizes: Sizes;

fn problemOf(item: u32) -> Problem {
  @if(RESAMPLED) return problems[item / sizes.repeats];
  @else return problems[item];
}

fn resampled(item: u32) -> u32 {
  return scratchSlot(item) * sizes.scratchQuads;
}

fn spareScratch(item: u32) -> u32 {
  return resampled(item) + sizes.mostQuads;
}

// Resampling cases changes the weights. Every other scheme changes the response.
fn weightAt(problem: Problem, item: u32, quad: u32) -> vec4f {
  @if(CASES) return scratch[resampled(item) + quad];
  @else return data[problem.weights + quad];
}

fn responseAt(problem: Problem, item: u32, quad: u32) -> vec4f {
  @if(RESAMPLED && !CASES) return scratch[resampled(item) + quad];
  @else return data[problem.response + quad];
}
