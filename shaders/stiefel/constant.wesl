// L(d) = log 0F1(n/2; D^2/4) as a function of one d_j: the Laplace approximation of
// Butler and Wood (2003), plus a Chebyshev table of what that misses.
import package::lib::elementary::log;
import package::mcmc::chain::{data, work};

// At `at` in `data`: the nodes a side, the limits of asinh(d), and the coefficients.
// `d` is in `work`, and `room` there holds as many numbers as the table.
struct Table { n: f32, p: u32, at: u32, d: u32, room: u32 }

fn placeIn(table: Table, d: f32) -> f32 {
  let low = data[table.at + 1u];
  let share = (log(d + sqrt(1.0 + d * d)) - low) / (data[table.at + 2u] - low);
  return clamp(2.0 * share - 1.0, -1.0, 1.0);
}

// Clenshaw's recurrence on coefficients in `work`.
fn chebyshev(at: u32, nodes: u32, x: f32) -> f32 {
  var next = 0.0;
  var after = 0.0;
  for (var k = nodes - 1u; k > 0u; k--) {
    let here = work[at + k] + 2.0 * x * next - after;
    after = next;
    next = here;
  }
  return work[at] + x * next - after;
}

// Sums out every d but d_j. The table is symmetric, so any axes will do.
fn sliceTable(table: Table, j: u32) {
  let nodes = u32(data[table.at]);
  var size = 1u;
  for (var k = 0u; k < table.p; k++) {
    size *= nodes;
  }
  for (var i = 0u; i < size; i++) {
    work[table.room + i] = data[table.at + 3u + i];
  }
  for (var k = 0u; k < table.p; k++) {
    if (k != j) {
      let x = placeIn(table, work[table.d + k]);
      size /= nodes;
      for (var i = 0u; i < size; i++) {
        work[table.room + i] = chebyshev(table.room + i * nodes, nodes, x);
      }
    }
  }
}

// 1 - y^2, with u = 2d/n and y = u / (1 + sqrt(1 + u^2)).
fn slack(n: f32, d: f32) -> f32 {
  return 2.0 * n / (n + sqrt(n * n + 4.0 * d * d));
}

// L - d_j, up to terms free of d_j.
fn logConstantAlong(table: Table, j: u32, d: f32) -> f32 {
  let own = slack(table.n, d);
  var total = 0.5 * table.n * log(own) - d * own / (1.0 + d * own / table.n);
  for (var k = 0u; k < table.p; k++) {
    let other = slack(table.n, select(work[table.d + k], d, k == j));
    total -= 0.5 * log(own + other - own * other);
  }
  return total + chebyshev(table.room, u32(data[table.at]), placeIn(table, d));
}
