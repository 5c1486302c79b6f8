// The lattice programme's working memory. Each vec4 holds four pairs of curves.
import constants::{BLENDS, MATCHED, SLOPE};

// What the steps into a node need from one curve, for each matched coordinate:
// its last edges, nearest first, and their weighted sums (see steps.wesl).
struct Side {
  recent: array<vec4f, SLOPE * MATCHED>,
  blends: array<vec4f, BLENDS * MATCHED>,
}

// The best gains F of one column in the last rows, nearest first.
struct Front { rows: array<vec4f, SLOPE> }

// The best gain into a node, and its step (a, b) as 16 a + b.
struct Choice { gain: vec4f, step: vec4u }

@group(0) @binding(3) var<storage, read_write> sides: array<Side>;
@group(0) @binding(4) var<storage, read_write> fronts: array<Front>;
