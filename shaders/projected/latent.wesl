// Each row's label, given its latent vector, and then its length under that label.
import constants::{J, K};
import package::projected::layout::{M, SIZE, rootAt};
import package::projected::rows::{
  Chunk, Coordinates, LENGTHS, columnAt, labelsOf, predict, rolled, whiten,
};
import package::projected::slice::nextLengths;
import package::lib::elementary::{exp4, log};
import package::lib::limits::HUGE;
import package::lib::random::nextUniform4;
import package::mcmc::chain::{Chain, data4, setState4, state, state4, streamOf};

fn drawLatent(chain: Chain, chunk: Chunk) {
  // log w - log |Sigma| / 2.
  var offsets = array<f32, J>();
  for (var c = 0u; c < J; c++) {
    let own = chain.state + c * SIZE;
    offsets[c] = log(state[own]);
    for (var j = 0u; j < M; j++) {
      offsets[c] += log(state[own + rootAt(j, j)]);
    }
  }
  var mu = Coordinates();
  var gamma = Coordinates();
  var u = Coordinates();
  var scores = array<vec4f, J>();
  var precisions = array<vec4f, J>();
  var peaks = array<vec4f, J>();
  for (var quad = 0u; quad < chunk.quads; quad++) {
    let row = 4u * (chunk.firstQuad + quad);
    let r = state4(chain.state + LENGTHS + row);
    var top = vec4f(-HUGE);
    for (var c = 0u; c < rolled(J); c++) {
      let own = chain.state + c * SIZE;
      predict(chunk, quad, own, &mu, &gamma);
      for (var j = 0u; j < K; j++) {
        u[j] = data4(columnAt(chunk, j) + 4u * quad);
      }
      whiten(own, &gamma, &u);
      whiten(own, &gamma, &mu);
      var a = vec4f();
      var b = vec4f();
      var squares = vec4f();
      for (var j = 0u; j < K; j++) {
        a += u[j] * u[j];
        b += u[j] * mu[j];
        squares += (r * u[j] - mu[j]) * (r * u[j] - mu[j]);
      }
      precisions[c] = a;
      peaks[c] = b / a;
      scores[c] = offsets[c] - 0.5 * squares;
      top = max(top, scores[c]);
    }
    var stream = streamOf(chain, 0u, row);
    var a = precisions[0];
    var peak = peaks[0];
    @if(MIXTURE) {
      var total = vec4f();
      for (var c = 0u; c < J; c++) {
        total += exp4(max(scores[c] - top, vec4f(-60.0)));
        scores[c] = total;
      }
      let drawn = total * nextUniform4(&stream);
      var label = vec4f();
      for (var c = 1u; c < J; c++) {
        let isPast = drawn > scores[c - 1u];
        label = select(label, vec4f(f32(c)), isPast);
        a = select(a, precisions[c], isPast);
        peak = select(peak, peaks[c], isPast);
      }
      let old = state4(labelsOf(chain) + row);
      setState4(labelsOf(chain) + row, select(label, old, old < vec4f()));
    }
    setState4(chain.state + LENGTHS + row, nextLengths(&stream, r, a, peak, f32(K)));
  }
}
