// Draws from a Bingham-von Mises-Fisher law. data: n, r, C, H, the diagonal of J.
import package::mcmc::chain::{Chain, data, work};
import package::stiefel::scan::{Law, scanTogether};
import package::stiefel::transfer::{keepState, loadState, saveState};

fn sweep(chain: Chain, lane: u32) {
  let n = u32(data[chain.data]);
  let r = u32(data[chain.data + 1u]);
  let c = chain.work + n * r;
  if (lane == 0u) {
    loadState(chain, n * r);
    for (var i = 0u; i < (n + r) * r; i++) {
      work[c + i] = data[chain.data + 2u + i];
    }
  }
  let j = chain.data + 2u + (n + r) * r;
  scanTogether(chain, lane, Law(n, r, chain.work, c, c + n * r, j, 0u, chain.state + n * r), 0u);
  if (lane == 0u) {
    saveState(chain, n * r);
  }
}

fn record(chain: Chain, lane: u32) {
  keepState(chain, lane);
}
