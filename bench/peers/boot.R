# R's boot: seconds for one replicate of a mean of 10,000 values.
library(boot)
values <- rnorm(10000)
seconds <- system.time(boot(values, function(x, i) mean(x[i]), R = 1000))[["elapsed"]]
cat(sprintf('{"each": %g}\n', seconds / 1000))
