// Small dense matrices for one invocation, row-major in arrays of ORDER * ORDER.
// The program gives the constant ORDER, at most 12. A call uses the leading n x n block.
import constants::ORDER;
import package::lib::limits::TINY;

alias Vector = array<f32, ORDER>;
alias Matrix = array<f32, ORDER * ORDER>;

// Overwrites A by the lower L with A = L L'. False if A is not positive definite.
fn cholesky(a: ptr<function, Matrix>, n: u32) -> bool {
  var isPositive = true;
  for (var i = 0u; i < n; i++) {
    for (var j = 0u; j <= i; j++) {
      var rest = (*a)[i * ORDER + j];
      for (var k = 0u; k < j; k++) {
        rest -= (*a)[i * ORDER + k] * (*a)[j * ORDER + k];
      }
      if (j < i) {
        (*a)[i * ORDER + j] = rest / (*a)[j * ORDER + j];
        (*a)[j * ORDER + i] = 0.0;
      } else {
        isPositive = isPositive && rest > TINY;
        (*a)[i * ORDER + i] = sqrt(max(rest, TINY));
      }
    }
  }
  return isPositive;
}

// x becomes L^-1 x.
fn solveLower(lower: ptr<function, Matrix>, x: ptr<function, Vector>, n: u32) {
  for (var i = 0u; i < n; i++) {
    var rest = (*x)[i];
    for (var k = 0u; k < i; k++) {
      rest -= (*lower)[i * ORDER + k] * (*x)[k];
    }
    (*x)[i] = rest / (*lower)[i * ORDER + i];
  }
}

// x becomes L'^-1 x. Standard normals become a draw with precision L L'.
fn solveUpper(lower: ptr<function, Matrix>, x: ptr<function, Vector>, n: u32) {
  for (var back = 0u; back < n; back++) {
    let i = n - 1u - back;
    var rest = (*x)[i];
    for (var k = i + 1u; k < n; k++) {
      rest -= (*lower)[k * ORDER + i] * (*x)[k];
    }
    (*x)[i] = rest / (*lower)[i * ORDER + i];
  }
}

// x becomes (L L')^-1 x.
fn solveCholesky(lower: ptr<function, Matrix>, x: ptr<function, Vector>, n: u32) {
  solveLower(lower, x, n);
  solveUpper(lower, x, n);
}
