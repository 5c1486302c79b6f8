// Inner products of the rows of two matrices, each in blocks of four interleaved rows.
// A thread takes a block of the left and half a block of the right, so each load
// serves several sums.
import constants::LANES;
import package::lib::group::sumOf;
import package::lib::launch::launch;

// A row has `quads` groups of four numbers. The tile starts at block `first` of the left.
struct Sizes { quads: u32, first: u32, pairs: u32 }

@group(0) @binding(0) var<uniform> sizes: Sizes;
@group(0) @binding(1) var<storage, read> left: array<vec4f>;
@if(!GRAM) @group(0) @binding(2) var<storage, read> right: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> products: array<vec4f>;

// A Gram matrix has the left on both sides.
fn rightAt(i: u32) -> vec4f {
  @if(GRAM) return left[i];
  @else return right[i];
}

fn multiplyBlock(a: u32, b: u32, quads: u32, out: u32) {
  var upper = array<vec4f, 4>();
  var lower = array<vec4f, 4>();
  for (var q = 0u; q < 4u * quads; q += 4u) {
    let one = rightAt(b + q);
    let two = rightAt(b + q + 1u);
    for (var k = 0u; k < 4u; k++) {
      let row = left[a + q + k];
      upper[k] += row * one;
      lower[k] += row * two;
    }
  }
  products[out] = vec4f(sumOf(upper[0]), sumOf(upper[1]), sumOf(upper[2]), sumOf(upper[3]));
  products[out + 1u] = vec4f(sumOf(lower[0]), sumOf(lower[1]), sumOf(lower[2]), sumOf(lower[3]));
}

@compute @workgroup_size(LANES)
fn multiply(@builtin(global_invocation_id) id: vec3u) {
  let item = launch.base + id.x;
  if (item >= launch.count) {
    return;
  }
  let block = sizes.first + item / sizes.pairs;
  let pair = item % sizes.pairs;
  @if(GRAM) if (pair / 2u > block) {
    return;
  }
  let size = 4u * sizes.quads;
  multiplyBlock(block * size, (pair / 2u) * size + 2u * (pair % 2u), sizes.quads, 2u * item);
}
