// What is recorded of a path of frames. It is never differentiated.
import constants::LANES;
import package::lib::group::synchronise;
import package::mcmc::chain::work;
import package::stiefel::columns::{inner, innerData};

// Turns each column towards the period before, and the first period towards the anchors.
// out: the absolute cosines, each first column's mean, the frames, then perhaps the betas.
// The signed cosines wait after it.
fn alignForward(
  lane: u32, u: u32, anchors: u32, out: u32, n: u32, r: u32, count: u32, hasBetas: u32,
) {
  let centres = out + count * r;
  let frames = centres + count;
  let betas = frames + count * r * n;
  let signed = betas + hasBetas * count * n;
  for (var k = lane; k < count * r; k += LANES) {
    if (k < r) {
      work[signed + k] = innerData(anchors + k * n, u + k * n, n);
    } else {
      work[signed + k] = inner(u + (k - r) * n, u + k * n, n);
    }
  }
  synchronise();
  for (var k = lane; k < count * r; k += LANES) {
    var side = 1.0;
    for (var before = k % r; before <= k; before += r) {
      side = select(side, -side, work[signed + before] < 0.0);
    }
    work[out + k] = abs(work[signed + k]);
    var centre = 0.0;
    for (var i = 0u; i < n; i++) {
      work[frames + k * n + i] = side * work[u + k * n + i];
      centre += work[frames + k * n + i] / f32(n);
    }
    if (k % r == 0u) {
      work[centres + k / r] = centre;
      for (var i = 0u; i < hasBetas * n; i++) {
        let divisor = select(centre, 1e-12, abs(centre) < 1e-12);
        work[betas + (k / r) * n + i] = work[frames + k * n + i] / divisor;
      }
    }
  }
}
