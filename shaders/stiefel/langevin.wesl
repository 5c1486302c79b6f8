// Gibbs sampler for F = M D V' (Pal et al., 2020, Algorithms 1 and 2). state: M, V, d.
import package::lib::elementary::{expit, log};
import package::lib::random::{Stream, nextUniform4};
import package::mcmc::chain::{Chain, data, state, streamOf, work};
import package::stiefel::columns::{addScaledData, clear, innerData, rescale, rotate};
import package::stiefel::constant::{Table, logConstantAlong, sliceTable};
import package::stiefel::scan::{Law, doubled, drawTurn, scanTogether};
import package::stiefel::transfer::{keepState, loadState, saveState};

// In `data`: the sum s, the priors of M, V and d, and each d's spread. In `work`: m, v, d.
struct Model {
  n: u32, p: u32, nu: f32, s: u32, priorM: u32, priorV: u32, priorD: u32, widths: u32,
  m: u32, v: u32, d: u32, failures: u32,
}

// m_a' S v_b.
fn coupling(model: Model, a: u32, b: u32) -> f32 {
  var total = 0.0;
  for (var k = 0u; k < model.p; k++) {
    let along = innerData(model.s + k * model.n, model.m + a * model.n, model.n);
    total += along * work[model.v + b * model.p + k];
  }
  return total;
}

// Columns b of M and V against columns a of their priors.
fn belief(model: Model, a: u32, b: u32) -> f32 {
  return innerData(model.priorM + a * model.n, model.m + b * model.n, model.n)
    + innerData(model.priorV + a * model.p, model.v + b * model.p, model.p);
}

// M and V hold each other in place, so they also turn and change sign together.
fn moveTogether(stream: ptr<function, Stream>, model: Model) {
  for (var a = 0u; a < model.p; a++) {
    for (var b = 0u; b < a; b++) {
      let mixed = 0.5 * (coupling(model, a, b) + coupling(model, b, a));
      let forms = vec3f(coupling(model, a, a), coupling(model, b, b), mixed);
      let twice = doubled(vec3f(work[model.d + a], work[model.d + b], 0.0), forms);
      let along = belief(model, a, a) + belief(model, b, b);
      let across = belief(model, b, a) - belief(model, a, b);
      let turn = drawTurn(stream, vec4f(along, across, twice.x, twice.y), model.failures);
      rotate(model.m + a * model.n, model.m + b * model.n, model.n, 1u, turn);
      rotate(model.v + a * model.p, model.v + b * model.p, model.p, 1u, turn);
    }
    if (nextUniform4(stream).x > expit(2.0 * belief(model, a, a))) {
      rescale(model.m + a * model.n, -1.0, model.n);
      rescale(model.v + a * model.p, -1.0, model.p);
    }
  }
}

// Slice sampling (Neal, 2003) of d_j from exp(b d_j - nu L(d)), which is log-concave.
fn drawConcentration(stream: ptr<function, Stream>, model: Model, table: Table, j: u32) {
  let slope = coupling(model, j, j) + data[model.priorD + j] - model.nu;
  let now = work[model.d + j];
  let width = data[model.widths];
  sliceTable(table, j);
  let u = nextUniform4(stream);
  let level = log(u.x) - model.nu * logConstantAlong(table, j, now);
  var ends = now + width * vec2f(-u.y, 1.0 - u.y);
  // Phases 0 and 1 step out to the left and to the right, and phase 2 shrinks.
  var phase = 0u;
  for (var attempt = 0u; attempt < 400u; attempt++) {
    var x = select(ends.y, ends.x, phase == 0u);
    if (phase == 2u) {
      x = ends.x + (ends.y - ends.x) * nextUniform4(stream).x;
    }
    let height = slope * (x - now) - model.nu * logConstantAlong(table, j, abs(x));
    let isInside = x > 0.0 && height >= level;
    if (phase < 2u) {
      if (isInside) {
        ends += select(vec2f(0.0, width), vec2f(-width, 0.0), phase == 0u);
      } else {
        phase++;
      }
    } else if (isInside) {
      work[model.d + j] = x;
      return;
    } else {
      ends = select(vec2f(ends.x, x), vec2f(x, ends.y), x < now);
    }
  }
  state[model.failures] += 1.0;
}

// M has the parameter S V D, and V has S'M D, each beside its prior's.
fn setParameter(model: Model, c: u32, isForM: bool) {
  let n = model.n;
  let p = model.p;
  clear(c, select(p, n, isForM) * p);
  addScaledData(c, 1.0, select(model.priorV, model.priorM, isForM), select(p, n, isForM) * p);
  for (var a = 0u; a < p; a++) {
    let d = work[model.d + a];
    for (var k = 0u; k < p; k++) {
      if (isForM) {
        addScaledData(c + a * n, work[model.v + a * p + k] * d, model.s + k * n, n);
      } else {
        work[c + a * p + k] += d * innerData(model.s + k * n, model.m + a * n, n);
      }
    }
  }
}

fn sweep(chain: Chain, lane: u32) {
  let n = u32(data[chain.data]);
  let p = u32(data[chain.data + 1u]);
  let size = (n + p + 1u) * p;
  let s = chain.data + 4u;
  let priorV = s + 2u * n * p;
  let zeros = priorV + p * p + p;
  let m = chain.work;
  let v = m + n * p;
  let d = v + p * p;
  let failures = chain.state + size;
  let model = Model(
    n, p, data[chain.data + 2u], s, s + n * p, priorV, priorV + p * p, chain.data + 3u,
    m, v, d, failures,
  );
  let c = m + size;
  let h = c + n * p;
  if (lane == 0u) {
    loadState(chain, size);
    clear(h, p * p);
  }
  for (var side = 0u; side < 2u; side++) {
    if (lane == 0u) {
      setParameter(model, c, side == 0u);
    }
    let law = Law(select(p, n, side == 0u), p, select(v, m, side == 0u), c, h, zeros, 0u, failures);
    scanTogether(chain, lane, law, 1u + 14u * side);
  }
  if (lane == 0u) {
    var stream = streamOf(chain, 0u, 0u);
    moveTogether(&stream, model);
    for (var j = 0u; j < p; j++) {
      drawConcentration(&stream, model, Table(f32(n), p, zeros + n, d, h + p * p), j);
    }
    saveState(chain, size);
  }
}

fn record(chain: Chain, lane: u32) {
  keepState(chain, lane);
}
