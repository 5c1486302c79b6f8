// Scores each minute as asleep or awake. A workgroup takes a day.
import constants::{LANES, MARGIN};
import package::lib::elementary::log1p;
import package::lib::launch::launch;
import package::rhythm::minutes::{DAY, minutes, STRIDE};

// 1 for asleep, 0 for awake.
@group(0) @binding(1) var<storage, read_write> scores: array<u32>;

// A missing minute counts as 0, as one beyond the ends of a recording does.
fn countAt(at: u32, most: f32) -> f32 {
  return clamp(minutes[at], 0.0, most);
}

// Sadeh, Sharkey and Carskadon (1994): PS = 7.601 - 0.065 mean - 1.08 NAT - 0.056 sd - 0.703 log(1 + count).
// The mean and NAT, the minutes with 50 to 99 counts, are over 11 minutes; the sd is of the last 6.
// For ActiGraph's counts, ActiLife caps them at 300 and calls PS > -4 sleep.
fn isAsleepBySadeh(at: u32) -> bool {
  var total = 0.0;
  var middling = 0.0;
  var recent = 0.0;
  for (var k = 0u; k < 11u; k++) {
    let count = countAt(at + k - 5u, 300.0);
    total += count;
    middling += select(0.0, 1.0, count >= 50.0 && count < 100.0);
    recent += select(0.0, count, k < 6u);
  }
  var squares = 0.0;
  for (var k = 0u; k < 6u; k++) {
    let deviation = countAt(at - k, 300.0) - recent / 6.0;
    squares += deviation * deviation;
  }
  let sd = sqrt(squares / 5.0);
  return 7.601 - 0.065 * total / 11.0 - 1.08 * middling - 0.056 * sd - 0.703 * log1p(countAt(at, 300.0)) > -4.0;
}

// Cole, Kripke, Gruen, Mullaney and Gillin (1992): sleep if D < 1, where
// D = 0.001 (106 A(-4) + 54 A(-3) + 58 A(-2) + 76 A(-1) + 230 A(0) + 74 A(1) + 67 A(2)).
// ActiLife takes A = count / 100, at most 300. Here D is times 100,000, so whole counts add exactly.
fn isAsleepByColeKripke(at: u32) -> bool {
  let most = 30000.0;
  let before = 106.0 * countAt(at - 4u, most) + 54.0 * countAt(at - 3u, most) + 58.0 * countAt(at - 2u, most) + 76.0 * countAt(at - 1u, most);
  let after = 74.0 * countAt(at + 1u, most) + 67.0 * countAt(at + 2u, most);
  return before + 230.0 * countAt(at, most) + after < 100000.0;
}

@compute @workgroup_size(LANES)
fn sadeh(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let day = launch.base + group.x;
  for (var minute = lane; minute < DAY; minute += LANES) {
    scores[day * DAY + minute] = select(0u, 1u, isAsleepBySadeh(day * STRIDE + MARGIN + minute));
  }
}

@compute @workgroup_size(LANES)
fn coleKripke(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let day = launch.base + group.x;
  for (var minute = lane; minute < DAY; minute += LANES) {
    scores[day * DAY + minute] = select(0u, 1u, isAsleepByColeKripke(day * STRIDE + MARGIN + minute));
  }
}
