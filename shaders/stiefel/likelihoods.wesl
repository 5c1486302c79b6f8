// Primitives on the columns of frames, each of length n.
import constants::LANES;
import package::lib::group::sumOf;
import package::mcmc::chain::{data, data4, masked, setWork4, work, work4};
import package::mcmc::tape::adjoint;
import package::stiefel::columns::{addScaled, addScaledData, clear, inner, innerData};

// Adds Y'Y u to `pull` for four rows of Y, and returns their |Y u|^2.
fn pullFourRows(y: u32, u: u32, pull: u32, n: u32) -> f32 {
  let whole = n & ~3u;
  var sums = array<vec4f, 4>();
  for (var i = 0u; i < whole; i += 4u) {
    let own = work4(u + i);
    for (var m = 0u; m < 4u; m++) {
      sums[m] += own * data4(y + m * n + i);
    }
  }
  var scores = vec4f(sumOf(sums[0]), sumOf(sums[1]), sumOf(sums[2]), sumOf(sums[3]));
  for (var i = whole; i < n; i++) {
    scores += work[u + i] * acrossRows(y + i, n);
  }
  for (var i = 0u; i < whole; i += 4u) {
    let two = scores.x * data4(y + i) + scores.y * data4(y + n + i);
    let more = scores.z * data4(y + 2u * n + i) + scores.w * data4(y + 3u * n + i);
    setWork4(pull + i, work4(pull + i) + (two + more));
  }
  for (var i = whole; i < n; i++) {
    work[pull + i] += dot(scores, acrossRows(y + i, n));
  }
  return dot(scores, scores);
}

fn acrossRows(at: u32, n: u32) -> vec4f {
  return vec4f(data[at], data[at + n], data[at + 2u * n], data[at + 3u * n]);
}

// |Y u|^2 for each (column, first row, end row) of the list. Y'Y u waits after the output.
fn spreadForward(lane: u32, u: u32, y: u32, list: u32, out: u32, n: u32, count: u32) {
  for (var k = lane; k < count; k += LANES) {
    let column = u + n * u32(data[list + 3u * k]);
    let pull = out + count + k * n;
    let end = u32(data[list + 3u * k + 2u]);
    clear(pull, n);
    var total = 0.0;
    var i = u32(data[list + 3u * k + 1u]);
    for (; i + 4u <= end; i += 4u) {
      total += pullFourRows(y + i * n, column, pull, n);
    }
    for (; i < end; i++) {
      let score = innerData(y + i * n, column, n);
      total += score * score;
      addScaledData(pull, score, y + i * n, n);
    }
    work[out + k] = total;
  }
}

fn spreadReverse(lane: u32, u: u32, y: u32, list: u32, out: u32, n: u32, count: u32) {
  // A lane owns a column, so no two write to one place.
  for (var k = 0u; k < count; k++) {
    let column = u32(data[list + 3u * k]);
    if (column % LANES == lane) {
      addScaled(adjoint(u) + n * column, 2.0 * work[adjoint(out) + k], out + count + k * n, n);
    }
  }
}

// The cosines between column i of frame t and column j of frame t + 1, in the order t, i, j.
fn overlapsForward(lane: u32, u: u32, out: u32, n: u32, r: u32, count: u32) {
  for (var k = lane; k < (count - 1u) * r * r; k += LANES) {
    work[out + k] = inner(u + (k / r) * n, u + ((k / (r * r) + 1u) * r + k % r) * n, n);
  }
}

fn overlapsReverse(lane: u32, u: u32, out: u32, n: u32, r: u32, count: u32) {
  for (var column = lane; column < count * r; column += LANES) {
    let t = column / r;
    let own = adjoint(u) + column * n;
    for (var other = 0u; other < r; other++) {
      if (t + 1u < count) {
        addScaled(own, work[adjoint(out) + column * r + other], u + ((t + 1u) * r + other) * n, n);
      }
      if (t > 0u) {
        let before = (t - 1u) * r + other;
        addScaled(own, work[adjoint(out) + before * r + column % r], u + before * n, n);
      }
    }
  }
}

// The sum of each column.
fn totalsForward(lane: u32, x: u32, out: u32, n: u32, count: u32) {
  for (var k = lane; k < count; k += LANES) {
    var four = vec4f();
    for (var i = 0u; i < n; i += 4u) {
      four += masked(work4(x + k * n + i), i, n);
    }
    work[out + k] = sumOf(four);
  }
}

fn totalsReverse(lane: u32, x: u32, out: u32, n: u32, count: u32) {
  for (var k = lane; k < count; k += LANES) {
    for (var i = 0u; i < n; i++) {
      work[adjoint(x) + k * n + i] += work[adjoint(out) + k];
    }
  }
}
