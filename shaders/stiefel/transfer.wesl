// Between a chain's lasting state and its working copy.
import constants::LANES;
import package::mcmc::chain::{Chain, keep, state, work};

fn loadState(chain: Chain, size: u32) {
  for (var i = 0u; i < size; i++) {
    work[chain.work + i] = state[chain.state + i];
  }
}

fn saveState(chain: Chain, size: u32) {
  for (var i = 0u; i < size; i++) {
    state[chain.state + i] = work[chain.work + i];
  }
}

fn keepState(chain: Chain, lane: u32) {
  for (var i = lane; i < chain.stored; i += LANES) {
    keep(chain, i, state[chain.state + i]);
  }
}
