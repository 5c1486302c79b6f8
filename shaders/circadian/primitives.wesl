// The circadian model's primitives, for NUTS and bridge sampling.
import constants::LANES;
import package::circadian::curve::fitOf;
import package::mcmc::chain::{setWork4, work, work4};
import package::mcmc::tape::adjoint;

// Each subject's sum of squares between bins. Its gradient waits after the output.
fn squaresForward(
  lane: u32, a: u32, phi: u32, m: u32, beta: u32, alpha: u32, days: u32, out: u32, n: u32,
) {
  for (var i = lane; i < n; i += LANES) {
    let theta = vec4f(work[a + i], work[phi + i], work[m + i], work[beta + i]);
    let fit = fitOf(days, i, theta, work[alpha + i]);
    work[out + i] = fit.rss;
    work[out + n + i] = fit.alphaScore;
    setWork4(out + 2u * n + 4u * i, fit.score);
  }
}

fn squaresReverse(
  lane: u32, a: u32, phi: u32, m: u32, beta: u32, alpha: u32, days: u32, out: u32, n: u32,
) {
  for (var i = lane; i < n; i += LANES) {
    let seed = -2.0 * work[adjoint(out) + i];
    let pull = seed * work4(out + 2u * n + 4u * i);
    work[adjoint(a) + i] += pull.x;
    work[adjoint(phi) + i] += pull.y;
    work[adjoint(m) + i] += pull.z;
    work[adjoint(beta) + i] += pull.w;
    work[adjoint(alpha) + i] += seed * work[out + n + i];
  }
}

// The projection of psi on the l1 ball: soft thresholding. Michelot's iteration
// finds the threshold without sorting, in at most `size` rounds. It follows the output.
fn projectForward(lane: u32, psi: u32, radius: u32, out: u32, size: u32) {
  if (lane > 0u) {
    return;
  }
  var threshold = 0.0;
  for (var attempt = 0u; attempt < size; attempt++) {
    var total = 0.0;
    var count = 0.0;
    for (var j = 0u; j < size; j++) {
      let isAbove = abs(work[psi + j]) > threshold;
      total += select(0.0, abs(work[psi + j]), isAbove);
      count += select(0.0, 1.0, isAbove);
    }
    let raised = (total - work[radius]) / max(count, 1.0);
    if (raised <= threshold) {
      break;
    }
    threshold = raised;
  }
  for (var j = 0u; j < size; j++) {
    let x = work[psi + j];
    work[out + j] = select(0.0, x - sign(x) * threshold, abs(x) > threshold);
  }
  work[out + size] = threshold;
}

// On k active entries with signs s: d eta / d psi = I - s s' / k, and d eta / d r = s / k.
fn projectReverse(lane: u32, psi: u32, radius: u32, out: u32, size: u32) {
  if (lane > 0u) {
    return;
  }
  var total = 0.0;
  var count = 0.0;
  for (var j = 0u; j < size; j++) {
    total += sign(work[out + j]) * work[adjoint(out) + j];
    count += abs(sign(work[out + j]));
  }
  let outward = select(0.0, total / max(count, 1.0), work[out + size] > 0.0);
  for (var j = 0u; j < size; j++) {
    let s = sign(work[out + j]);
    work[adjoint(psi) + j] += abs(s) * work[adjoint(out) + j] - s * outward;
  }
  work[adjoint(radius)] += outward;
}
