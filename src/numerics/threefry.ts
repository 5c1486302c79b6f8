/** Threefry-4x32 with 13 rounds, bit for bit as in shaders/lib/threefry.wesl. */

export type Words = [number, number, number, number];

const ROTATIONS = [
  10, 26, 11, 21, 13, 27, 23, 5, 6, 20, 17, 11, 25, 10, 18, 20,
];
const schedule = new Int32Array(5);

export function threefry(key: Words, counter: Words): Words {
  schedule.set(key);
  schedule[4] = 0x1bd11bda ^ key[0] ^ key[1] ^ key[2] ^ key[3];
  let a = (counter[0] + key[0]) | 0;
  let b = (counter[1] + key[1]) | 0;
  let c = (counter[2] + key[2]) | 0;
  let d = (counter[3] + key[3]) | 0;
  for (let round = 0; round < 13; round++) {
    const first = ROTATIONS[(2 * round) & 15];
    const second = ROTATIONS[(2 * round + 1) & 15];
    a = (a + b) | 0;
    c = (c + d) | 0;
    // Exchanging b and d pairs the words anew for the next round.
    const mixed = ((b << first) | (b >>> (32 - first))) ^ a;
    b = ((d << second) | (d >>> (32 - second))) ^ c;
    d = mixed;
    if ((round & 3) === 3) {
      const injection = (round + 1) >> 2;
      a = (a + schedule[injection]) | 0;
      b = (b + schedule[injection + 1]) | 0;
      c = (c + schedule[(injection + 2) % 5]) | 0;
      d = (d + schedule[(injection + 3) % 5] + injection) | 0;
    }
  }
  return [a >>> 0, d >>> 0, c >>> 0, b >>> 0];
}
