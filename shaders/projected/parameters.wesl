// The conjugate draws of one component, by one lane. Its matrices are too large
// for local arrays, so they lie in the work buffer.
import constants::{K, LANES, P, Q, SUMS, UNKNOWNS};
import package::projected::layout::{ALPHA, BETA, M, SIZE, firstIn, rootAt};
import package::projected::rows::{
  CENTRES, GAMMA_PRECISION, MEAN_PRECISION, PRIOR_DF, PRIOR_SCALE, rolled,
};
import package::projected::sums::{CROSS, GRAM, GRAMS, SCORE, SHARE, SQUARES};
import package::lib::limits::{EPSILON, TINY};
import package::lib::random::{nextGamma, nextNormal4};
import package::mcmc::chain::{Chain, data, state, streamOf, work};

// A vector of UNKNOWNS numbers, and then a matrix.
fn roomOf(chain: Chain, c: u32) -> u32 {
  return chain.work + LANES * SHARE + c * UNKNOWNS * (UNKNOWNS + 1u);
}

// Cholesky, in place on the lower triangle of an n x n matrix.
fn factorise(at: u32, n: u32) {
  for (var i = 0u; i < n; i++) {
    for (var j = 0u; j <= i; j++) {
      let whole = work[at + i * n + j];
      var rest = whole;
      for (var k = 0u; k < j; k++) {
        rest -= work[at + i * n + k] * work[at + j * n + k];
      }
      if (j < i) {
        work[at + i * n + j] = rest / work[at + j * n + j];
      } else {
        work[at + i * n + i] = sqrt(max(rest, EPSILON * abs(whole) + TINY));
      }
    }
  }
}

// Solves the leading `size` rows of L' x = b, in place.
fn solveBack(lower: u32, n: u32, b: u32, size: u32) {
  for (var back = 0u; back < size; back++) {
    let i = size - 1u - back;
    var rest = work[b + i];
    for (var k = i + 1u; k < size; k++) {
      rest -= work[lower + k * n + i] * work[b + k];
    }
    work[b + i] = rest / work[lower + i * n + i];
  }
}

// An entry of the inverse of Sigma*, for l <= j.
fn omega(own: u32, j: u32, l: u32) -> f32 {
  @if(FULL) {
    var total = 0.0;
    for (var k = j; k < rolled(M); k++) {
      total += state[own + rootAt(k, j)] * state[own + rootAt(k, l)];
    }
    return total;
  }
  @else return select(0.0, state[own + rootAt(j, j)] * state[own + rootAt(j, j)], j == l);
}

fn symmetricAt(at: u32, n: u32, a: u32, b: u32) -> f32 {
  return work[at + max(a, b) * n + min(a, b)];
}

// The room has the likelihood's score and precision for the n coefficients from
// `first`. This adds the prior, moves them to a draw, and leaves the move in the room.
fn drawCoefficients(chain: Chain, c: u32, first: u32, n: u32, prior: f32) {
  let own = chain.state + c * SIZE + first;
  let b = roomOf(chain, c);
  let lower = b + UNKNOWNS;
  for (var i = 0u; i < n; i++) {
    work[lower + i * n + i] += prior;
    work[b + i] -= prior * (state[own + i] - state[chain.state + CENTRES + first + i]);
  }
  factorise(lower, n);
  for (var i = 0u; i < n; i++) {
    for (var k = 0u; k < i; k++) {
      work[b + i] -= work[lower + i * n + k] * work[b + k];
    }
    work[b + i] /= work[lower + i * n + i];
  }
  var stream = streamOf(chain, 3u + first, c);
  for (var i = 0u; i < n; i++) {
    work[b + i] += nextNormal4(&stream).x;
  }
  solveBack(lower, n, b, n);
  for (var i = 0u; i < n; i++) {
    state[own + i] += work[b + i];
  }
}

// The precision is the sum of Sigma_i^-1 (x) z_i z_i'.
fn drawMean(chain: Chain, c: u32) {
  let sums = chain.work + c * SUMS;
  let room = roomOf(chain, c);
  for (var j = 0u; j < rolled(K); j++) {
    for (var l = 0u; l <= j; l++) {
      var scale = 1.0;
      if (j < M) {
        scale = omega(chain.state + c * SIZE, j, l);
      }
      let gram = sums + GRAMS + select(l, K, j < M) * P * P;
      for (var a = 0u; a < rolled(P); a++) {
        for (var b = 0u; b < rolled(P); b++) {
          let cell = (j * P + a) * K * P + l * P + b;
          work[room + UNKNOWNS + cell] = scale * symmetricAt(gram, P, a, b);
        }
      }
    }
  }
  for (var i = 0u; i < rolled(K * P); i++) {
    work[room + i] = work[sums + SCORE + i];
  }
  drawCoefficients(chain, c, BETA, rolled(K * P), data[chain.data + MEAN_PRECISION]);
}

// A regression of d on e g. The sum of d d' is then moved to the new coefficients.
fn drawGamma(chain: Chain, c: u32) {
  let sums = chain.work + c * SUMS;
  let room = roomOf(chain, c);
  for (var i = 0u; i < rolled(M * Q); i++) {
    work[room + i] = 0.0;
  }
  for (var j = 0u; j < rolled(M); j++) {
    for (var l = 0u; l < rolled(M); l++) {
      let scale = omega(chain.state + c * SIZE, max(j, l), min(j, l));
      for (var a = 0u; a < rolled(Q); a++) {
        work[room + j * Q + a] += scale * work[sums + CROSS + l * Q + a];
        for (var b = 0u; b < rolled(Q); b++) {
          let cell = (j * Q + a) * M * Q + l * Q + b;
          work[room + UNKNOWNS + cell] = scale * symmetricAt(sums + GRAM, Q, a, b);
        }
      }
    }
  }
  drawCoefficients(chain, c, ALPHA, rolled(M * Q), data[chain.data + GAMMA_PRECISION]);
  for (var j = 0u; j < rolled(M); j++) {
    for (var l = firstIn(j); l <= j; l++) {
      var change = 0.0;
      for (var a = 0u; a < rolled(Q); a++) {
        var rest = -work[sums + CROSS + l * Q + a];
        for (var b = 0u; b < rolled(Q); b++) {
          rest += symmetricAt(sums + GRAM, Q, a, b) * work[room + l * Q + b];
        }
        change += work[room + j * Q + a] * rest;
        change -= work[room + l * Q + a] * work[sums + CROSS + j * Q + a];
      }
      work[sums + SQUARES + j * M + l] += change;
    }
  }
}

// With L L' the posterior's scale and T Bartlett's triangle, R = T L^-1.
fn drawRoot(chain: Chain, c: u32) {
  let sums = chain.work + c * SUMS;
  let lower = sums + SQUARES;
  let row = roomOf(chain, c);
  let df = data[chain.data + PRIOR_DF] + work[sums];
  var stream = streamOf(chain, 1u, c);
  for (var j = 0u; j < rolled(M); j++) {
    work[lower + j * M + j] = max(work[lower + j * M + j], 0.0) + data[chain.data + PRIOR_SCALE];
  }
  factorise(lower, rolled(M));
  for (var j = 0u; j < rolled(M); j++) {
    @if(FULL) let ownDf = df - f32(M - 1u - j);
    @else let ownDf = df;
    for (var l = 0u; l < j; l++) {
      @if(FULL) work[row + l] = nextNormal4(&stream).x;
      @else work[row + l] = 0.0;
    }
    work[row + j] = sqrt(max(2.0 * nextGamma(&stream, 0.5 * ownDf), 1e-12));
    solveBack(lower, M, row, j + 1u);
    for (var l = firstIn(j); l <= j; l++) {
      state[chain.state + c * SIZE + rootAt(j, l)] = work[row + l];
    }
  }
}
