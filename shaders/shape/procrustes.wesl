// A thread for each pair: the rotation that takes one centred configuration to another.
import constants::LANES;
import package::lib::launch::launch;
import package::shape::rotation::{Rows, largest, leading, spectrumOf};

struct Sizes { landmarks: u32, targetStride: u32, mayReflect: u32 }

@group(0) @binding(0) var<uniform> sizes: Sizes;
@group(0) @binding(1) var<storage, read> specimens: array<f32>;
@group(0) @binding(2) var<storage, read> targets: array<f32>;
// The quaternion, then -1 if x is negated first and 1 if not.
@group(0) @binding(3) var<storage, read_write> fits: array<vec4f>;

@compute @workgroup_size(LANES)
fn superimpose(@builtin(global_invocation_id) id: vec3u) {
  let item = launch.base + id.x;
  if (item >= launch.count) { return; }
  var f = Rows();
  for (var l = 0u; l < sizes.landmarks; l++) {
    let a = 3u * (item * sizes.landmarks + l);
    let b = item * sizes.targetStride + 3u * l;
    let goal = vec4f(targets[b], targets[b + 1u], targets[b + 2u], 0.0);
    f.x += specimens[a] * goal;
    f.y += specimens[a + 1u] * goal;
    f.z += specimens[a + 2u] * goal;
  }
  var best = -1e30;
  for (var mirror = 0u; mirror <= sizes.mayReflect; mirror++) {
    let side = 1.0 - 2.0 * f32(mirror);
    let spectrum = spectrumOf(Rows(side * f.x, f.y, f.z));
    if (largest(spectrum) > best) {
      best = largest(spectrum);
      fits[2u * item] = leading(spectrum);
      fits[2u * item + 1u] = vec4f(side);
    }
  }
}
