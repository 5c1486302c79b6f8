// A component's sufficient statistics. They are of residuals, so that f32 does not
// cancel. Each lane adds its own chunks to its own share of the work buffer.
import constants::{CHUNK_ROWS, J, K, LANES, P, Q, SUMS};
import package::projected::layout::{M, SIZE, firstIn};
import package::projected::rows::{
  Chunk, Coordinates, LENGTHS, columnAt, labelsOf, predict, rolled, solveSigma, termAt,
};
import package::lib::group::sumOf;
import package::mcmc::chain::{Chain, data4, setWork4, state4, work, work4};

// For the mean, after the count: the K x P score, then the sums of z z' weighted by
// each entry of the last column of Sigma^-1, and by 1.
const SCORE = 1u;
const GRAMS = SCORE + K * P;
// For gamma and Sigma*, after the count: e d g', e^2 g g' and d d', where e is the
// last residual and d the others given it.
const CROSS = 1u;
const GRAM = CROSS + M * Q;
const SQUARES = GRAM + Q * Q;

// A lane's share: the components' sums, then columns for the rows of one chunk.
const SHARE = J * SUMS + (2u * K + 1u) * CHUNK_ROWS;

fn weighted(quads: u32, weights: u32, a: u32) -> f32 {
  var total = vec4f();
  for (var i = 0u; i < 4u * quads; i += 4u) {
    total += work4(weights + i) * data4(a + i);
  }
  return sumOf(total);
}

fn weightedProduct(quads: u32, weights: u32, a: u32, b: u32) -> f32 {
  var total = vec4f();
  for (var i = 0u; i < 4u * quads; i += 4u) {
    total += work4(weights + i) * data4(a + i) * data4(b + i);
  }
  return sumOf(total);
}

fn ownProduct(quads: u32, a: u32, b: u32) -> f32 {
  var total = vec4f();
  for (var i = 0u; i < 4u * quads; i += 4u) {
    total += work4(a + i) * work4(b + i);
  }
  return sumOf(total);
}

// Writes the columns, with zeros for the rows of other components, and counts its own.
fn fillColumns(chain: Chain, chunk: Chunk, c: u32, columns: u32, forMean: bool) -> f32 {
  let own = chain.state + c * SIZE;
  let labels = labelsOf(chain);
  var v = Coordinates();
  var gamma = Coordinates();
  var count = vec4f();
  for (var quad = 0u; quad < chunk.quads; quad++) {
    let row = 4u * (chunk.firstQuad + quad);
    let at = columns + 4u * quad;
    let member = select(vec4f(), vec4f(1.0), state4(labels + row) == vec4f(f32(c)));
    let r = state4(chain.state + LENGTHS + row);
    count += member;
    predict(chunk, quad, own, &v, &gamma);
    for (var j = 0u; j < K; j++) {
      v[j] = member * (r * data4(columnAt(chunk, j) + 4u * quad) - v[j]);
    }
    if (forMean) {
      solveSigma(own, &gamma, &v);
      for (var j = 0u; j < K; j++) {
        setWork4(at + j * CHUNK_ROWS, v[j]);
        v[j] = vec4f();
      }
      v[M] = member;
      solveSigma(own, &gamma, &v);
      for (var j = 0u; j < K; j++) {
        setWork4(at + (K + j) * CHUNK_ROWS, v[j]);
      }
      setWork4(at + 2u * K * CHUNK_ROWS, member);
    } else {
      for (var j = 0u; j < M; j++) {
        let d = v[j] - gamma[j] * v[M];
        setWork4(at + j * CHUNK_ROWS, d * v[M]);
        setWork4(at + (K + j) * CHUNK_ROWS, d);
      }
      setWork4(at + M * CHUNK_ROWS, v[M] * v[M]);
    }
  }
  return sumOf(count);
}

// Only the lower triangles are summed.
fn addChunk(chain: Chain, chunk: Chunk, lane: u32, forMean: bool) {
  let columns = chain.work + lane * SHARE + J * SUMS;
  let first = select(chunk.meanTerms, 0u, forMean);
  let end = first + select(chunk.gammaTerms, chunk.meanTerms, forMean);
  let terms = select(Q, P, forMean);
  let responses = select(M, K, forMean);
  let grams = select(1u, K + 1u, forMean);
  for (var c = 0u; c < rolled(J); c++) {
    let sums = chain.work + lane * SHARE + c * SUMS;
    let count = fillColumns(chain, chunk, c, columns, forMean);
    work[sums] += count;
    for (var a = first; a < end; a++) {
      let z = columnAt(chunk, K + a);
      for (var j = 0u; j < rolled(responses); j++) {
        let at = sums + 1u + j * terms + termAt(chunk, a);
        work[at] += weighted(chunk.quads, columns + j * CHUNK_ROWS, z);
      }
      for (var b = first; b <= a; b++) {
        let cell = sums + 1u + (responses + termAt(chunk, a)) * terms + termAt(chunk, b);
        for (var g = 0u; g < rolled(grams); g++) {
          let weights = columns + (responses + g) * CHUNK_ROWS;
          let total = weightedProduct(chunk.quads, weights, z, columnAt(chunk, K + b));
          work[cell + g * terms * terms] += total;
        }
      }
    }
    for (var j = 0u; !forMean && j < rolled(M); j++) {
      for (var l = firstIn(j); l <= j; l++) {
        let d = columns + K * CHUNK_ROWS;
        let total = ownProduct(chunk.quads, d + j * CHUNK_ROWS, d + l * CHUNK_ROWS);
        work[sums + SQUARES + j * M + l] += total;
      }
    }
  }
}

fn clearSums(chain: Chain, lane: u32) {
  for (var i = 0u; i < rolled(J * SUMS); i++) {
    work[chain.work + lane * SHARE + i] = 0.0;
  }
}

// The totals end up in the first lane's share.
fn gatherSums(chain: Chain, lane: u32) {
  for (var i = lane; i < J * SUMS; i += LANES) {
    for (var other = 1u; other < rolled(LANES); other++) {
      work[chain.work + i] += work[chain.work + other * SHARE + i];
    }
  }
}
