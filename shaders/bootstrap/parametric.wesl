// A new response from the fitted distribution.
import package::lib::random::{Stream, nextGamma, nextNormal4, nextUniform4};

// `shape` is the standard deviation.
@if(GAUSSIAN)
fn drawResponse(start: Stream, mean: f32, shape: f32) -> f32 {
  var stream = start;
  return mean + shape * nextNormal4(&stream).x;
}

// `shape` is the number of trials, of which this is the share of successes.
@if(BERNOULLI)
fn drawResponse(start: Stream, mean: f32, shape: f32) -> f32 {
  var stream = start;
  var successes = 0.0;
  for (var trial = 0.0; trial < shape; trial += 1.0) {
    successes += f32(nextUniform4(&stream).x < mean);
  }
  return successes / max(shape, 1.0);
}

// `shape` is the probability of the mode, from which inversion searches outward.
@if(POISSON)
fn drawResponse(start: Stream, mean: f32, shape: f32) -> f32 {
  var stream = start;
  var low = floor(mean);
  var high = low;
  var atLow = shape;
  var atHigh = shape;
  var left = nextUniform4(&stream).x - shape;
  for (var step = 0.0; left > 0.0 && step < 12.0 + 6.0 * sqrt(mean); step += 1.0) {
    high += 1.0;
    atHigh *= mean / high;
    left -= atHigh;
    if (left > 0.0 && low > 0.0) {
      atLow *= low / mean;
      low -= 1.0;
      left -= atLow;
      if (left <= 0.0) {
        return low;
      }
    }
  }
  return high;
}

@if(GAMMA)
fn drawResponse(start: Stream, mean: f32, shape: f32) -> f32 {
  var stream = start;
  return mean * nextGamma(&stream, shape) / shape;
}
