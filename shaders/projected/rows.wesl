// Four rows at a time. Rows come in chunks that use the same few terms of the design.
import constants::{J, K, P, Q};
import package::projected::layout::{ALPHA, BETA, M, ROOT, SIZE, firstIn, rootAt};
import package::mcmc::chain::{Chain, data, data4, schedule, state};

// The data begin with these, and go on with the table of chunks.
const CHUNKS = 0u;
const QUADS = 1u;
const MEAN_PRECISION = 2u;
const GAMMA_PRECISION = 3u;
const PRIOR_SCALE = 4u;
const PRIOR_DF = 5u;

// The state: the components, the coefficients' prior means, the lengths, the labels.
const CENTRES = J * SIZE;
const LENGTHS = CENTRES + ROOT;

alias Coordinates = array<vec4f, K>;

struct Chunk {
  quads: u32,
  firstQuad: u32,
  // Columns of 4 quads numbers: the K coordinates, the mean's terms, gamma's terms.
  values: u32,
  // The list of those terms.
  terms: u32,
  meanTerms: u32,
  gammaTerms: u32,
}

// The same number, hidden from a GPU's compiler, since `thin` is at least 1. Unrolled nests
// of loops over storage take some drivers minutes to compile.
fn rolled(count: u32) -> u32 {
  @if(CPU) return count;
  @else return count * min(schedule.thin, 1u);
}

fn chunkAt(chain: Chain, number: u32) -> Chunk {
  let at = chain.data + 8u + 6u * number;
  return Chunk(
    u32(data[at]), u32(data[at + 1u]),
    chain.data + 4u * u32(data[at + 2u]), chain.data + u32(data[at + 3u]),
    u32(data[at + 4u]), u32(data[at + 5u]),
  );
}

fn columnAt(chunk: Chunk, column: u32) -> u32 {
  return chunk.values + 4u * column * chunk.quads;
}

fn termAt(chunk: Chunk, t: u32) -> u32 {
  return u32(i32(data[chunk.terms + t]));
}

// Padding has the label -1.
fn labelsOf(chain: Chain) -> u32 {
  return chain.state + LENGTHS + 4u * u32(data[chain.data + QUADS]);
}

// Equations (5) to (7). `own` is where the component's parameters start.
fn predict(
  chunk: Chunk, quad: u32, own: u32,
  mu: ptr<function, Coordinates>, gamma: ptr<function, Coordinates>,
) {
  for (var j = 0u; j < K; j++) {
    (*mu)[j] = vec4f();
    (*gamma)[j] = vec4f();
  }
  for (var t = 0u; t < chunk.meanTerms; t++) {
    let z = data4(columnAt(chunk, K + t) + 4u * quad);
    let at = own + BETA + termAt(chunk, t);
    for (var j = 0u; j < K; j++) {
      (*mu)[j] += state[at + j * P] * z;
    }
  }
  for (var t = chunk.meanTerms; t < chunk.meanTerms + chunk.gammaTerms; t++) {
    let z = data4(columnAt(chunk, K + t) + 4u * quad);
    let at = own + ALPHA + termAt(chunk, t);
    for (var j = 0u; j < M; j++) {
      (*gamma)[j] += state[at + j * Q] * z;
    }
  }
}

// v becomes W v, where W'W is the inverse of Sigma.
fn whiten(own: u32, gamma: ptr<function, Coordinates>, v: ptr<function, Coordinates>) {
  for (var j = 0u; j < M; j++) {
    (*v)[j] -= (*gamma)[j] * (*v)[M];
  }
  for (var back = 0u; back < M; back++) {
    let j = M - 1u - back;
    var total = vec4f();
    for (var l = firstIn(j); l <= j; l++) {
      total += state[own + rootAt(j, l)] * (*v)[l];
    }
    (*v)[j] = total;
  }
}

// v becomes Sigma^-1 v.
fn solveSigma(own: u32, gamma: ptr<function, Coordinates>, v: ptr<function, Coordinates>) {
  whiten(own, gamma, v);
  for (var l = 0u; l < M; l++) {
    var total = state[own + rootAt(l, l)] * (*v)[l];
    @if(FULL) {
      for (var j = l + 1u; j < M; j++) {
        total += state[own + rootAt(j, l)] * (*v)[j];
      }
    }
    (*v)[l] = total;
    (*v)[M] -= (*gamma)[l] * total;
  }
}
