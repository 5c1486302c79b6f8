# minpack.lm on the first subjects of a file: one start, analytic Jacobian.
library(minpack.lm)
arguments <- commandArgs(trailingOnly = TRUE)
rows <- read.csv(arguments[1], nrows = as.integer(arguments[2]))
omega <- 2 * pi / 24

residual <- function(p, t, y) p[1] + p[2] * plogis(p[4] * (cos(omega * (t - p[5])) - p[3])) - y
jacobian <- function(p, t, y) {
  angle <- omega * (t - p[5])
  u <- cos(angle) - p[3]
  s <- plogis(p[4] * u)
  d <- p[2] * s * (1 - s)
  c(rep(1, length(t)), s, -d * p[4], d * u, d * p[4] * omega * sin(angle))
}
fit <- function(subject) {
  t <- subject$t
  y <- log1p(subject$value)
  b <- .lm.fit(cbind(1, cos(omega * t), sin(omega * t)), y)$coefficients
  amplitude <- sqrt(b[2]^2 + b[3]^2)
  start <- c(max(b[1] - amplitude, 0), 2 * amplitude, 0, 2, atan2(b[3], b[2]) / omega)
  nls.lm(start, fn = residual, jac = jacobian, t = t, y = y)$deviance
}

subjects <- split(rows, rows$id)
seconds <- system.time(lapply(subjects, fit))[["elapsed"]]
cat(sprintf('{"each": %g}\n', seconds / length(subjects)))
