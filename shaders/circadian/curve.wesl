// One subject's extended cosinor against its folded day. The parameters are
// (log amplitude, log acrophase, log minimum, log beta) and alpha.
import package::lib::elementary::{exp4, expit4};
import package::lib::group::sumOf;
import package::lib::trigonometry::{PI, cos4};
import package::mcmc::chain::{data, data4};

// A subject's entry in the data; src/kernels/circadian/days.ts writes it.
const DAY = 8u;
const BINS = 0u;
const PHASES = 1u;
const COUNTS = 2u;
const TURN = 3u;
const EPOCHS = 4u;
const WITHIN = 5u;

const OMEGA = PI / 12.0;

// The sum of squares between bins, and the gradient of minus half of it.
struct Fit { rss: f32, score: vec4f, alphaScore: f32 }

struct Curve { natural: vec4f, cosine: f32, sine: f32, bins: u32, phases: u32, counts: u32 }

fn curveOf(days: u32, subject: u32, theta: vec4f) -> Curve {
  let day = days + DAY * subject;
  let natural = exp4(min(theta, vec4f(25.0, 5.0, 25.0, 16.0)));
  let peak = cos4(vec4f(OMEGA * natural.y - data[day + TURN]) - vec4f(0.0, PI / 2.0, 0.0, 0.0));
  let phases = days + u32(data[day + PHASES]);
  let counts = days + u32(data[day + COUNTS]);
  return Curve(natural, peak.x, peak.y, u32(data[day + BINS]), phases, counts);
}

// In four bins: cos - alpha and sin of the angle from the peak, and the sigmoid.
struct Shape { height: vec4f, sine: vec4f, sigmoid: vec4f }

fn shapeAt(curve: Curve, alpha: f32, b: u32) -> Shape {
  let c = data4(curve.phases + b);
  let s = data4(curve.phases + curve.bins + b);
  let height = c * curve.cosine + s * curve.sine - alpha;
  return Shape(height, s * curve.cosine - c * curve.sine, expit4(curve.natural.w * height));
}

// What the chain rule contributes to each derivative, apart from the bin.
fn factorsOf(curve: Curve) -> vec4f {
  let slope = curve.natural.x * curve.natural.w;
  return vec4f(curve.natural.x, slope * OMEGA * curve.natural.y, curve.natural.z, slope);
}

fn fitOf(days: u32, subject: u32, theta: vec4f, alpha: f32) -> Fit {
  let curve = curveOf(days, subject, theta);
  var sums = array<vec4f, 6>();
  for (var b = 0u; b < curve.bins; b += 4u) {
    let shape = shapeAt(curve, alpha, b);
    let fitted = curve.natural.z + curve.natural.x * shape.sigmoid;
    let residual = data4(curve.counts + curve.bins + b) - fitted;
    let weighted = data4(curve.counts + b) * residual;
    let raised = weighted * shape.sigmoid;
    let sloped = raised * (1.0 - shape.sigmoid);
    sums[0] += raised;
    sums[1] += sloped * shape.sine;
    sums[2] += weighted;
    sums[3] += sloped * shape.height;
    sums[4] += sloped;
    sums[5] += weighted * residual;
  }
  let factors = factorsOf(curve);
  let score = vec4f(sumOf(sums[0]), sumOf(sums[1]), sumOf(sums[2]), sumOf(sums[3]));
  return Fit(sumOf(sums[5]), factors * score, -factors.w * sumOf(sums[4]));
}

// The lower triangle of J'WJ, with alpha last, and for the minimum itself, not its log.
fn informationOf(days: u32, subject: u32, theta: vec4f, alpha: f32) -> array<f32, 25> {
  let curve = curveOf(days, subject, theta);
  let factors = factorsOf(curve);
  var sums = array<vec4f, 25>();
  for (var b = 0u; b < curve.bins; b += 4u) {
    let shape = shapeAt(curve, alpha, b);
    let slope = shape.sigmoid * (1.0 - shape.sigmoid);
    var jacobian = array<vec4f, 5>(
      factors.x * shape.sigmoid,
      factors.y * slope * shape.sine,
      vec4f(1.0),
      factors.w * slope * shape.height,
      -factors.w * slope,
    );
    for (var j = 0u; j < 5u; j++) {
      let weighted = data4(curve.counts + b) * jacobian[j];
      for (var k = 0u; k <= j; k++) {
        sums[5u * j + k] += weighted * jacobian[k];
      }
    }
  }
  var information = array<f32, 25>();
  for (var j = 0u; j < 25u; j++) {
    information[j] = sumOf(sums[j]);
  }
  return information;
}
