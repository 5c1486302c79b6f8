// One Gibbs sweep of the general projected normal, Hernandez-Stumpfhauser et al. (2017).
import constants::{J, LANES, SUMS};
import package::projected::latent::drawLatent;
import package::projected::layout::{ALPHA, BETA, ROOT, SIZE};
import package::projected::parameters::{drawGamma, drawMean, drawRoot};
import package::projected::rows::{
  CENTRES, CHUNKS, GAMMA_PRECISION, MEAN_PRECISION, chunkAt,
};
import package::projected::sums::{addChunk, clearSums, gatherSums};
import package::lib::group::synchronise;
import package::lib::random::{nextGamma, nextNormal4};
import package::mcmc::chain::{Chain, data, keep, state, streamOf, work};

fn sumRows(chain: Chain, lane: u32, forMean: bool) {
  clearSums(chain, lane);
  for (var number = lane; number < u32(data[chain.data + CHUNKS]); number += LANES) {
    let chunk = chunkAt(chain, number);
    // The first sweep takes its parameters from the starting lengths and labels.
    if (forMean && chain.iteration > 0u) {
      drawLatent(chain, chunk);
    }
    addChunk(chain, chunk, lane, forMean);
  }
  synchronise();
  gatherSums(chain, lane);
  synchronise();
}

// Section 4.2: the components' coefficients share means, each N(0, 100).
fn drawCentres(chain: Chain, lane: u32) {
  for (var i = BETA + lane; i < ROOT; i += LANES) {
    let prior = data[chain.data + select(GAMMA_PRECISION, MEAN_PRECISION, i < ALPHA)];
    var total = 0.0;
    for (var c = 0u; c < J; c++) {
      total += state[chain.state + c * SIZE + i];
    }
    let certainty = f32(J) * prior + 0.01;
    var stream = streamOf(chain, 3u, i);
    let noise = nextNormal4(&stream).x / sqrt(certainty);
    state[chain.state + CENTRES + i] = prior * total / certainty + noise;
  }
}

fn sweep(chain: Chain, lane: u32) {
  sumRows(chain, lane, true);
  for (var c = lane; c < J; c += LANES) {
    drawMean(chain, c);
    @if(MIXTURE) {
      // Dirichlet weights, up to their sum.
      var stream = streamOf(chain, 2u, c);
      state[chain.state + c * SIZE] = nextGamma(&stream, 1.0 + work[chain.work + c * SUMS]);
    }
  }
  @if(!IDENTITY) {
    synchronise();
    sumRows(chain, lane, false);
    for (var c = lane; c < J; c += LANES) {
      drawGamma(chain, c);
      drawRoot(chain, c);
    }
  }
  @if(MIXTURE) {
    synchronise();
    drawCentres(chain, lane);
  }
}

fn record(chain: Chain, lane: u32) {
  for (var i = lane; i < J * SIZE; i += LANES) {
    keep(chain, i, state[chain.state + i]);
  }
}
