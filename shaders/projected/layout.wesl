// The projected normal's parameters; src/kernels/direction/layout.ts mirrors this file.
// K coordinates, P terms in the mean, Q terms in gamma, and J components.
// x_K ~ N(mu_K, 1), and R (x_rest - mu_rest - gamma (x_K - mu_K)) is standard normal.
import constants::{K, P, Q};

const M = K - 1u;

// A component: its weight, the mean's K x P coefficients, gamma's M x Q, and the
// lower triangular R, for which R'R is the inverse of Sigma*.
const BETA = 1u;
const ALPHA = BETA + K * P;
const ROOT = ALPHA + M * Q;
@if(FULL) const SIZE = ROOT + M * K / 2u;
@else const SIZE = ROOT + M;

// Row j of R has the columns from firstIn(j) to j.
fn firstIn(j: u32) -> u32 {
  @if(FULL) return 0u;
  @else return j;
}

fn rootAt(j: u32, column: u32) -> u32 {
  @if(FULL) return ROOT + j * (j + 1u) / 2u + column;
  @else return ROOT + j;
}
