// A workgroup's whole numbers: how often each unit was drawn, or what was drawn.
import package::lib::launch::scratchSlot;

struct Tallies { tallyLength: u32, replicates: u32 }

@group(0) @binding(8) var<uniform> tallies: Tallies;
@if(CPU) @group(0) @binding(9) var<storage, read_write> entries: array<u32>;
@if(!CPU) @group(0) @binding(9) var<storage, read_write> entries: array<atomic<u32>>;

fn tallyOf(item: u32) -> u32 {
  return scratchSlot(item) * tallies.tallyLength;
}

fn countOne(at: u32) {
  @if(CPU) entries[at]++;
  @else atomicAdd(&entries[at], 1u);
}

fn entryAt(at: u32) -> u32 {
  @if(CPU) return entries[at];
  @else return atomicLoad(&entries[at]);
}

fn setEntry(at: u32, value: u32) {
  @if(CPU) entries[at] = value;
  @else atomicStore(&entries[at], value);
}

fn entriesAt(at: u32) -> vec4u {
  @if(CPU) return vec4u(entries[at], entries[at + 1u], entries[at + 2u], entries[at + 3u]);
  @else return vec4u(entryAt(at), entryAt(at + 1u), entryAt(at + 2u), entryAt(at + 3u));
}

fn setEntries(at: u32, v: vec4u) {
  @if(CPU) {
    entries[at] = v.x;
    entries[at + 1u] = v.y;
    entries[at + 2u] = v.z;
    entries[at + 3u] = v.w;
  }
  @else {
    for (var i = 0u; i < 4u; i++) {
      setEntry(at + i, v[i]);
    }
  }
}

fn gather(first: u32, at: vec4u) -> vec4u {
  let i = first + at;
  return vec4u(entryAt(i.x), entryAt(i.y), entryAt(i.z), entryAt(i.w));
}
