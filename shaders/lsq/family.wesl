// What a row adds to the loss, the score and the information. With these,
// Gauss-Newton is Fisher scoring, that is, iteratively reweighted least squares.
import package::lib::elementary::{exp4, expit4, log4, softplus4};
import package::lib::limits::TINY;

struct RowTerms { deviance: vec4f, score: vec4f, information: vec4f }

@if(GAUSSIAN)
fn rowTerms(y: vec4f, eta: vec4f) -> RowTerms {
  let residual = y - eta;
  return RowTerms(residual * residual, residual, vec4f(1.0));
}

// Logit link. For proportions the deviance lacks a constant.
@if(BERNOULLI)
fn rowTerms(y: vec4f, eta: vec4f) -> RowTerms {
  let mean = expit4(eta);
  let deviance = 2.0 * (softplus4(eta) - y * eta);
  return RowTerms(deviance, y - mean, mean * (1.0 - mean));
}

// Log link.
@if(POISSON)
fn rowTerms(y: vec4f, eta: vec4f) -> RowTerms {
  let mean = exp4(eta);
  let deviance = 2.0 * (y * (log4(max(y, vec4f(TINY))) - eta) - (y - mean));
  return RowTerms(deviance, y - mean, mean);
}

// Log link.
@if(GAMMA)
fn rowTerms(y: vec4f, eta: vec4f) -> RowTerms {
  let logRatio = log4(y) - eta;
  let excess = exp4(logRatio) - 1.0;
  return RowTerms(2.0 * (excess - logRatio), excess, vec4f(1.0));
}
