// What the scheduler tells every stage. Kernels keep to bind group 0.

struct Launch {
  // Add to the workgroup's or thread's id: a stage may take several dispatches.
  base: u32,
  // The stage's workgroups or threads in all.
  count: u32,
  // Steps that a resumable stage may take now, and steps granted before.
  budget: u32,
  done: u32,
  // The pass through a repeated list of stages, from 0.
  round: u32,
}

@group(1) @binding(0) var<uniform> launch: Launch;
@group(1) @binding(1) var<storage, read_write> pending: atomic<u32>;

// For an item that has used up its budget and is not finished.
fn askToResume() {
  atomicStore(&pending, 1u);
}

// Which share of a scratch buffer is this item's. A CPU runs items in turn.
fn scratchSlot(item: u32) -> u32 {
  @if(CPU) return 0u;
  @else return item;
}
