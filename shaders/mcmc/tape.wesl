// The memory of a traced density: in `work`, all values, then their adjoints.
// A primitive is a pair of functions, NAMEForward and NAMEReverse. The second
// adds to the adjoints of the inputs. A barrier follows each.
import constants::{LANES, VALUES};
import package::lib::group::{groupSum4, sumOf};
import package::mcmc::chain::{data, data4, masked, setWork4, work, work4};

fn adjoint(at: u32) -> u32 {
  return at + VALUES;
}

fn addAdjoint4(at: u32, four: vec4f) {
  setWork4(adjoint(at), work4(adjoint(at)) + four);
}

// X b. X is stored by columns, each padded with zeros to a multiple of 16 rows.
fn multiplyForward(lane: u32, b: u32, x: u32, out: u32, rows: u32, columns: u32) {
  for (var i = 16u * lane; i < rows; i += 16u * LANES) {
    var sums = array<vec4f, 4>();
    var at = x + i;
    for (var j = 0u; j < columns; j++) {
      let factor = vec4f(work[b + j]);
      for (var k = 0u; k < 4u; k++) {
        sums[k] += data4(at + 4u * k) * factor;
      }
      at += rows;
    }
    for (var k = 0u; k < 4u; k++) {
      setWork4(out + i + 4u * k, sums[k]);
    }
  }
}

fn multiplyReverse(lane: u32, b: u32, x: u32, out: u32, rows: u32, columns: u32) {
  // Four columns share each load of the adjoint.
  for (var j = 0u; j < columns; j += 4u) {
    var sums = array<vec4f, 4>();
    var starts = array<u32, 4>();
    for (var k = 0u; k < 4u; k++) {
      starts[k] = x + min(j + k, columns - 1u) * rows;
    }
    for (var i = 4u * lane; i < rows; i += 4u * LANES) {
      let seed = work4(adjoint(out) + i);
      for (var k = 0u; k < 4u; k++) {
        sums[k] += data4(starts[k] + i) * seed;
      }
    }
    let own = vec4f(sumOf(sums[0]), sumOf(sums[1]), sumOf(sums[2]), sumOf(sums[3]));
    let totals = groupSum4(lane, own);
    if (lane == 0u) {
      addAdjoint4(b + j, masked(totals, j, columns));
    }
  }
}

// An index holds each row's group, the rows sorted by group, and where each
// group starts among those. So sums need no atomics, and have a fixed order.
fn sumOfGroup(values: u32, index: u32, rows: u32, group: u32) -> f32 {
  let starts = index + 2u * rows;
  var total = 0.0;
  for (var k = u32(data[starts + group]); k < u32(data[starts + group + 1u]); k++) {
    total += work[values + u32(data[index + rows + k])];
  }
  return total;
}

fn takeForward(lane: u32, x: u32, index: u32, out: u32, rows: u32, groups: u32) {
  for (var i = lane; i < rows; i += LANES) {
    work[out + i] = work[x + u32(data[index + i])];
  }
}

fn takeReverse(lane: u32, x: u32, index: u32, out: u32, rows: u32, groups: u32) {
  for (var g = lane; g < groups; g += LANES) {
    work[adjoint(x) + g] += sumOfGroup(adjoint(out), index, rows, g);
  }
}

fn sumByForward(lane: u32, x: u32, index: u32, out: u32, rows: u32, groups: u32) {
  for (var g = lane; g < groups; g += LANES) {
    work[out + g] = sumOfGroup(x, index, rows, g);
  }
}

fn sumByReverse(lane: u32, x: u32, index: u32, out: u32, rows: u32, groups: u32) {
  for (var i = lane; i < rows; i += LANES) {
    work[adjoint(x) + i] += work[adjoint(out) + u32(data[index + i])];
  }
}

fn cumulativeForward(lane: u32, x: u32, out: u32, size: u32) {
  var total = 0.0;
  for (var i = 0u; i < size && lane == 0u; i++) {
    total += work[x + i];
    work[out + i] = total;
  }
}

fn cumulativeReverse(lane: u32, x: u32, out: u32, size: u32) {
  var total = 0.0;
  for (var i = size; i > 0u && lane == 0u; i--) {
    total += work[adjoint(out) + i - 1u];
    work[adjoint(x) + i - 1u] += total;
  }
}
