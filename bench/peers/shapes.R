# Seconds for procGPA of the shapes package, on a file id,age,landmark,x,y,z.
options(rgl.useNULL = TRUE)
suppressMessages(library(shapes))
rows <- read.csv(commandArgs(TRUE)[1])
k <- max(rows$landmark)
x <- aperm(array(as.matrix(rows[c("x", "y", "z")]), c(k, nrow(rows) / k, 3)), c(1, 3, 2))
seconds <- system.time(fit <- procGPA(x))[["elapsed"]]
cat(sprintf('{"seconds": %f, "rmsRho": %.8f}\n', seconds, fit$rmsrho))
