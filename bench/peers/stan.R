# Usage: stan.R MODEL DATA.json CHAINS WARMUP DRAWS, on two cores.
# Prints the seconds of sampling, without compilation, and the least bulk ESS.
suppressMessages({ library(rstan); library(posterior) })
args <- commandArgs(trailingOnly = TRUE)
compiled <- file.path(dirname(args[2]), paste0(args[1], ".rds"))
if (!file.exists(compiled)) {
  boost <- if (dir.exists("/usr/include/boost")) "/usr/include"
  saveRDS(stan_model(file.path("bench/peers", paste0(args[1], ".stan")), boost_lib = boost), compiled)
}
model <- readRDS(compiled)
given <- jsonlite::fromJSON(args[2])
sizes <- as.integer(args[3:5])
init <- if (is.null(given$start)) "random" else function() given$start
seconds <- system.time(fit <- suppressWarnings(sampling(
  model, given$data, chains = sizes[1], cores = 2, warmup = sizes[2],
  iter = sizes[2] + sizes[3], init = init, seed = 1, refresh = 0
)))[["elapsed"]]
draws <- as.array(fit)[, , given$watched, drop = FALSE]
steps <- sapply(get_sampler_params(fit), function(chain) sum(chain[, "n_leapfrog__"]))
cat(sprintf(
  '{"seconds": %f, "ess": %f, "gradients": %f}\n',
  seconds, min(apply(draws, 3, ess_bulk), sizes[1] * sizes[3] * 10, na.rm = TRUE), sum(steps)
))
