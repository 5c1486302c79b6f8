// Counts up to a bound that the driver cannot know in advance.

@group(0) @binding(0) var<storage, read_write> counted: array<u32>;

@compute @workgroup_size(1)
fn count() {
  let bound = counted[0];
  var steps = 0u;
  // The hash keeps the compiler from solving the loop.
  var hash = 1u;
  while (steps < bound && hash != 0u) {
    hash *= hash + 2u;
    steps++;
  }
  counted[1] = steps;
  counted[2] = hash;
}
