// Threefry-4x32 with 13 rounds (Salmon, Moraes, Dror and Shaw, 2011):
// random bits as a pure function of a key and a counter.

// Four blocks side by side: word a of each, word b of each, and so on.
struct Blocks { a: vec4u, b: vec4u, c: vec4u, d: vec4u }

fn rotated(x: vec4u, bits: u32) -> vec4u {
  return (x << vec4u(bits)) | (x >> vec4u(32u - bits));
}

// One round. Exchanging b and d pairs the words anew for the next.
fn mixed(x: Blocks, first: u32, second: u32) -> Blocks {
  let a = x.a + x.b;
  let c = x.c + x.d;
  return Blocks(a, rotated(x.d, second) ^ c, c, rotated(x.b, first) ^ a);
}

fn keyed(x: Blocks, a: u32, b: u32, c: u32, d: u32) -> Blocks {
  return Blocks(x.a + a, x.b + b, x.c + c, x.d + d);
}

fn threefry4(key: vec4u, counters: Blocks) -> Blocks {
  let parity = 0x1bd11bdau ^ key.x ^ key.y ^ key.z ^ key.w;
  var x = keyed(counters, key.x, key.y, key.z, key.w);
  x = mixed(mixed(mixed(mixed(x, 10u, 26u), 11u, 21u), 13u, 27u), 23u, 5u);
  x = keyed(x, key.y, key.z, key.w, parity + 1u);
  x = mixed(mixed(mixed(mixed(x, 6u, 20u), 17u, 11u), 25u, 10u), 18u, 20u);
  x = keyed(x, key.z, key.w, parity, key.x + 2u);
  x = mixed(mixed(mixed(mixed(x, 10u, 26u), 11u, 21u), 13u, 27u), 23u, 5u);
  x = keyed(x, key.w, parity, key.x, key.y + 3u);
  x = mixed(x, 6u, 20u);
  return Blocks(x.a, x.d, x.c, x.b);
}

fn threefry(key: vec4u, counter: vec4u) -> vec4u {
  let x = threefry4(key, Blocks(counter.xxxx, counter.yyyy, counter.zzzz, counter.wwww));
  return vec4u(x.a.x, x.b.x, x.c.x, x.d.x);
}
