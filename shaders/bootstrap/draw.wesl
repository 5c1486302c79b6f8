// Draws one replicate's units (rows, clusters, block starts or signs).
// Draw 16 s + 4 w + i is word w of the Threefry block at counter (4 s + i, replicate).
import constants::LANES;
import package::bootstrap::tally::{countOne, entryAt, setEntries, setEntry};
import package::lib::group::synchronise;
import package::lib::threefry::{Blocks, threefry4};
import package::lsq::problem::{Resampling, data};

const LANE = vec4u(0u, 1u, 2u, 3u);

fn keyOf(plan: Resampling) -> vec4u {
  return vec4u(plan.key[0], plan.key[1], plan.key[2], plan.key[3]);
}

// floor(bits size / 2^32), from 16-bit halves: WGSL has no 64-bit product.
fn below(bits: vec4u, size: vec4u) -> vec4u {
  let half = vec4u(16u);
  let low = vec4u(0xffffu);
  let middle = (bits >> half) * (size & low) + (((bits & low) * (size & low)) >> half);
  @if(LONG) {
    let other = (bits & low) * (size >> half) + (middle & low);
    return (bits >> half) * (size >> half) + (middle >> half) + (other >> half);
  }
  @else return middle >> half;
}

// Each unit is replaced from its own stratum, whose units are adjacent.
fn choose(plan: Resampling, quad: u32, bits: vec4u) -> vec4u {
  var first = vec4u();
  var size = vec4u(plan.units);
  @if(STRATIFIED) {
    first = vec4u(vec4i(data[plan.strata + quad]));
    size = vec4u(vec4i(data[plan.strata + (plan.units + 3u) / 4u + quad]));
  }
  @if(BLOCKS) size = vec4u(plan.rows);
  @if(WILD) {
    first = vec4u();
    size = vec4u(2u);
  }
  @if(PERMUTATION) size = 4u * quad + LANE + 1u - first;
  return first + below(bits, size);
}

fn record(plan: Resampling, tally: u32, quad: u32, chosen: vec4u) {
  @if(!CASES) setEntries(tally + 4u * quad, chosen);
  @if(CASES && !BLOCKS) {
    // Draws past the last unit go to a spare entry.
    let at = select(vec4u(plan.units), chosen, 4u * quad + LANE < vec4u(plan.units));
    for (var i = 0u; i < 4u; i++) {
      countOne(tally + at[i]);
    }
  }
  @if(CASES && BLOCKS) {
    for (var block = 4u * quad; block < min(4u * quad + 4u, plan.units); block++) {
      let length = min(plan.blockLength, plan.rows - block * plan.blockLength);
      for (var k = 0u; k < length; k++) {
        countOne(tally + (chosen[block % 4u] + k) % plan.rows);
      }
    }
  }
}

fn drawUnits(plan: Resampling, tally: u32, replicate: u32, lane: u32) {
  @if(CASES) {
    for (var at = 4u * lane; at < plan.rows; at += 4u * LANES) {
      setEntries(tally + at, vec4u());
    }
    synchronise();
  }
  let quads = (plan.units + 3u) / 4u;
  for (var first = 4u * lane; first < quads; first += 4u * LANES) {
    let bits = threefry4(keyOf(plan), Blocks(first + LANE, vec4u(replicate), vec4u(), vec4u()));
    let words = array<vec4u, 4>(bits.a, bits.b, bits.c, bits.d);
    for (var w = 0u; w < 4u; w++) {
      if (first + w < quads) {
        record(plan, tally, first + w, choose(plan, first + w, words[w]));
      }
    }
  }
  synchronise();
  @if(PERMUTATION) {
    // Fisher and Yates, inside out: entry i holds a draw from 0 to i.
    for (var i = 0u; lane == 0u && i < plan.units; i++) {
      let j = entryAt(tally + i);
      setEntry(tally + i, entryAt(tally + j));
      setEntry(tally + j, i);
    }
    synchronise();
  }
}
