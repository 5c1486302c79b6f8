// What every sampler shares: a workgroup for each chain, its buffers, and the
// storage of draws. src/kernels/mcmc/chains.ts mirrors this file.
import package::lib::launch::{askToResume, launch, scratchSlot};
import package::lib::random::{Stream, openStream};

struct Schedule {
  // This job runs the iterations from `first` up to, and without, `end`.
  first: u32,
  end: u32,
  warmup: u32,
  thin: u32,
  // For each data set.
  chains: u32,
  workSize: u32,
}

struct Header { a: u32, b: u32, c: u32, d: u32, data: u32, state: u32, draws: u32, stored: u32 }

struct Chain {
  key: vec4u,
  // Where the chain's share of each buffer starts.
  data: u32,
  state: u32,
  draws: u32,
  work: u32,
  // Columns whose draws are stored. Later ones have running moments only.
  stored: u32,
  // From 0, warm-up included.
  iteration: u32,
}

@group(0) @binding(0) var<uniform> schedule: Schedule;
@group(0) @binding(1) var<storage, read> headers: array<Header>;
@group(0) @binding(2) var<storage, read> data: array<f32>;
// All that lasts from one iteration to the next.
@group(0) @binding(3) var<storage, read_write> state: array<f32>;
@group(0) @binding(4) var<storage, read_write> draws: array<f32>;
// Lasts for one iteration, and does not start at zero.
@group(0) @binding(5) var<storage, read_write> work: array<f32>;

// The chain at the given step of this submission.
fn chainAt(item: u32, step: u32) -> Chain {
  let h = headers[item];
  let room = scratchSlot(item) * schedule.workSize;
  let iteration = schedule.first + launch.round + launch.done + step;
  return Chain(vec4u(h.a, h.b, h.c, h.d), h.data, h.state, h.draws, room, h.stored, iteration);
}

fn resumeIfUnfinished(lane: u32) {
  if (lane == 0u && schedule.first + launch.done + launch.budget < schedule.end) {
    askToResume();
  }
}

// Random numbers of this iteration, for one purpose and one row or subject.
fn streamOf(chain: Chain, purpose: u32, index: u32) -> Stream {
  return openStream(chain.key, chain.iteration, purpose, index);
}

fn isWarmup(chain: Chain) -> bool {
  return chain.iteration < schedule.warmup;
}

fn keptBefore(iteration: u32) -> u32 {
  return (max(iteration, schedule.warmup) - schedule.warmup) / schedule.thin;
}

fn isKept(chain: Chain) -> bool {
  return keptBefore(chain.iteration + 1u) > keptBefore(chain.iteration);
}

// Records one column of a kept iteration. One lane calls it for each column.
fn keep(chain: Chain, column: u32, value: f32) {
  let row = keptBefore(chain.iteration) - keptBefore(schedule.first);
  if (column < chain.stored) {
    draws[chain.draws + row * chain.stored + column] = value;
    return;
  }
  let rows = keptBefore(schedule.end) - keptBefore(schedule.first);
  let at = chain.draws + rows * chain.stored + 2u * (column - chain.stored);
  // Welford's update of the mean and the sum of squares.
  let deviation = value - draws[at];
  draws[at] += deviation / f32(row + 1u);
  draws[at + 1u] += deviation * (value - draws[at]);
}

fn data4(i: u32) -> vec4f {
  return vec4f(data[i], data[i + 1u], data[i + 2u], data[i + 3u]);
}

fn state4(i: u32) -> vec4f {
  return vec4f(state[i], state[i + 1u], state[i + 2u], state[i + 3u]);
}

fn work4(i: u32) -> vec4f {
  return vec4f(work[i], work[i + 1u], work[i + 2u], work[i + 3u]);
}

fn setState4(i: u32, four: vec4f) {
  state[i] = four.x;
  state[i + 1u] = four.y;
  state[i + 2u] = four.z;
  state[i + 3u] = four.w;
}

fn setWork4(i: u32, four: vec4f) {
  work[i] = four.x;
  work[i + 1u] = four.y;
  work[i + 2u] = four.z;
  work[i + 3u] = four.w;
}

// Zeros in place of the entries i to i + 3 that lie past the end of a vector.
fn masked(four: vec4f, i: u32, size: u32) -> vec4f {
  return select(vec4f(), four, vec4i(0, 1, 2, 3) < vec4i(i32(size) - i32(i)));
}
