/**
 * An allocator that hands out the same memory each time, as it was left.
 * For arrays that a loop over many subjects needs only briefly.
 */
export function workspace(): (length: number) => Float64Array {
  let memory = new Float64Array();
  return (length) => {
    if (memory.length < length) memory = new Float64Array(length);
    return memory.subarray(0, length);
  };
}
