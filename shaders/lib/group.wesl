// Cooperation within a workgroup. Every lane must reach these calls together.
// On the CPU a workgroup has one lane, and they cost nothing.
import constants::LANES;

var<workgroup> partials: array<vec4f, LANES>;
const BRANCHES = 4u;
var<workgroup> branches: array<vec4f, BRANCHES>;
var<workgroup> word: u32;

// Makes each lane's writes to storage and workgroup memory visible to all.
fn synchronise() {
  storageBarrier();
  workgroupBarrier();
}

// Four sums over the lanes at once, by a tree of two levels in a fixed order.
// It needs three barriers, where a binary tree of 64 lanes needs eight.
fn groupSum4(lane: u32, value: vec4f) -> vec4f {
  @if(CPU) return value;
  @else {
    partials[lane] = value;
    workgroupBarrier();
    if (lane < BRANCHES) {
      var branch = value;
      for (var k = lane + BRANCHES; k < LANES; k += BRANCHES) {
        branch += partials[k];
      }
      branches[lane] = branch;
    }
    let b = workgroupUniformLoad(&branches);
    return (b[0] + b[1]) + (b[2] + b[3]);
  }
}

fn groupMax4(lane: u32, value: vec4f) -> vec4f {
  @if(CPU) return value;
  @else {
    partials[lane] = value;
    workgroupBarrier();
    if (lane < BRANCHES) {
      var branch = value;
      for (var k = lane + BRANCHES; k < LANES; k += BRANCHES) {
        branch = max(branch, partials[k]);
      }
      branches[lane] = branch;
    }
    let b = workgroupUniformLoad(&branches);
    return max(max(b[0], b[1]), max(b[2], b[3]));
  }
}

fn groupSum(lane: u32, value: f32) -> f32 {
  return groupSum4(lane, vec4f(value)).x;
}

fn groupMax(lane: u32, value: f32) -> f32 {
  return groupMax4(lane, vec4f(value)).x;
}

// Lane 0's value, in a form on which code with barriers may branch.
fn broadcast(lane: u32, value: u32) -> u32 {
  @if(CPU) return value;
  @else {
    if (lane == 0u) {
      word = value;
    }
    return workgroupUniformLoad(&word);
  }
}

fn sumOf(four: vec4f) -> f32 {
  let pairs = four + four.zwxy;
  return pairs.x + pairs.y;
}
