// Multivariate draws for Gibbs sweeps, on the matrices of dense.wesl.
import constants::ORDER;
import package::lib::dense::{Matrix, Vector, solveLower, solveUpper};
import package::lib::random::{Stream, nextGamma, nextNormal4};

// b becomes a draw from N(P^-1 b, P^-1), given the factor of P = L L'.
fn drawNormal(
  stream: ptr<function, Stream>, lower: ptr<function, Matrix>, b: ptr<function, Vector>, n: u32,
) {
  solveLower(lower, b, n);
  for (var i = 0u; i < n; i++) {
    (*b)[i] += nextNormal4(stream).x;
  }
  solveUpper(lower, b, n);
}

// Wishart(df, S^-1), given the factor of S = L L', by Bartlett's decomposition.
// This is the conditional of a precision matrix; its inverse is inverse-Wishart(df, S).
fn nextWishart(
  stream: ptr<function, Stream>, lower: ptr<function, Matrix>, df: f32, n: u32,
) -> Matrix {
  var draw = Matrix();
  for (var j = 0u; j < n; j++) {
    var column = Vector();
    column[j] = sqrt(2.0 * nextGamma(stream, 0.5 * (df - f32(j))));
    for (var i = j + 1u; i < n; i++) {
      column[i] = nextNormal4(stream).x;
    }
    solveUpper(lower, &column, n);
    for (var i = 0u; i < n; i++) {
      for (var k = 0u; k < n; k++) {
        draw[i * ORDER + k] += column[i] * column[k];
      }
    }
  }
  return draw;
}
