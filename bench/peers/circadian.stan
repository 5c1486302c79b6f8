// The l1-ball cohort model as the paper states it: a term for every epoch.
functions {
  vector project(vector psi, real radius) {
    int q = rows(psi);
    vector[q] sizes = sort_desc(fabs(psi));
    real threshold = 0;
    vector[q] eta;
    for (j in 1:q) threshold = fmax(threshold, (sum(sizes[1:j]) - radius) / j);
    for (j in 1:q) eta[j] = (psi[j] > 0 ? 1 : -1) * fmax(fabs(psi[j]) - threshold, 0);
    return eta;
  }
}
data {
  int n;
  int q;
  int epochs;
  matrix[n, q] x;
  vector[epochs] t;
  vector[epochs] y[n];
}
parameters {
  vector[q] psiA;
  vector[q] psiPhi;
  real<lower=0> radiusA;
  real<lower=0> radiusPhi;
  vector[n] logM;
  vector[n] logBeta;
  vector<lower=-1, upper=1>[n] alpha;
  vector<lower=0>[n] sigma;
  real meanM;
  real meanBeta;
  real<lower=0> sdM;
  real<lower=0> sdBeta;
}
transformed parameters {
  vector[q] etaA = project(psiA, radiusA);
  vector[q] etaPhi = project(psiPhi, radiusPhi);
}
model {
  vector[n] a = exp(x * etaA);
  vector[n] phi = exp(x * etaPhi);
  if (max(phi) > 24) target += negative_infinity();
  psiA ~ double_exponential(0, 1);
  psiPhi ~ double_exponential(0, 1);
  radiusA ~ exponential(1);
  radiusPhi ~ exponential(1);
  meanM ~ normal(0, sqrt(10));
  meanBeta ~ normal(5, 3);
  sdM ~ cauchy(0, 1);
  sdBeta ~ cauchy(0, 1);
  sigma ~ cauchy(0, 1);
  logM ~ normal(meanM, sdM);
  logBeta ~ normal(meanBeta, sdBeta);
  for (i in 1:n) {
    vector[epochs] z = exp(logBeta[i]) * (cos((t - phi[i]) * (pi() / 12)) - alpha[i]);
    y[i] ~ normal(exp(logM[i]) + a[i] * inv_logit(z), sigma[i]);
  }
}
