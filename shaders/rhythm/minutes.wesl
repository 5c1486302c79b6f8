// Days laid out minute by minute, each with MARGIN minutes of its neighbours on both sides.
// A missing minute is -1.
import constants::MARGIN;

const DAY = 1440u;
const STRIDE = DAY + 2u * MARGIN;

@group(0) @binding(0) var<storage, read> minutes: array<f32>;
