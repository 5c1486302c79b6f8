data {
  int n;
  int k;
  matrix[n, k] x;
  int y[n];
}
parameters {
  vector[k] b;
}
model {
  b ~ normal(0, 2);
  y ~ bernoulli_logit_glm(x, 0, b);
}
