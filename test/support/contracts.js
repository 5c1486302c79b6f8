// Each kernel against an answer that is known without it. Plain JavaScript with
// no imports, so that Node and Chromium run the very same text.
const range = (n) => Array.from({ length: n }, (_, i) => i);

export const CONTRACTS = {
  async "least squares"({ core }, options) {
    // Noise that is orthogonal to the design leaves the true coefficients.
    const x = range(37).flatMap((i) => [i / 9, i / 9]);
    const noisy = (mean) => x.map((t, i) => mean(t) + (i % 2 ? 0.3 : -0.3));
    const data = {
      x,
      line: noisy((t) => 2 - t),
      decay: noisy((t) => 3 * Math.exp(-0.7 * t)),
    };
    const start = { a: 1, b: 1 };
    const line = await core.fitLeastSquares(data, {
      ...options,
      model: "line ~ a + b*x",
      start,
    });
    const decay = await core.fitLeastSquares(data, {
      ...options,
      model: "decay ~ a*exp(-b*x)",
      start,
    });
    const found = [line, decay].flatMap(({ subjects: [fit] }) => [
      fit.estimates.a,
      fit.estimates.b,
      fit.rss,
    ]);
    return {
      run: decay.run,
      found,
      expected: [2, -1, 6.66, 3, 0.7, 6.66],
      tolerance: 1e-4,
    };
  },

  async bootstrap({ core }, options) {
    // A resampled mean of 0/1 values is binomial; the tolerance is four errors.
    const data = { value: range(100).map((i) => Number(i < 20)) };
    const { run, subjects } = await core.bootstrap(data, {
      ...options,
      replicates: 1000,
    });
    return {
      run,
      found: [subjects[0].bias, subjects[0].se],
      expected: [0, 0.04],
      tolerance: 0.005,
    };
  },

  async elastic({ elastic }, options) {
    // Straight edges of lengths A and B at an angle h: A + B - 2 sqrt(AB) cos h.
    const edge = (length, h) => ({
      value: range(9).map((k) =>
        [Math.cos(h), Math.sin(h)].map((c) => (c * length * k) / 8),
      ),
    });
    const { run, amplitude } = await elastic.elasticDistances(
      [edge(4, 0), edge(9, 0.5)],
      options,
    );
    const distance = Math.sqrt(13 - 12 * Math.cos(0.5));
    return {
      run,
      found: amplitude.flatMap((row) => [...row]),
      expected: [0, distance, distance, 0],
      tolerance: 1e-5,
    };
  },

  async MCMC({ core }, options) {
    // A conjugate normal: mean 1.6, sd 0.447; the tolerance is four errors at an ESS of 300.
    const { normal } = core.distribution;
    const model = {
      parameters: { mu: core.parameter.real() },
      logDensity: ({ mu }, { y }) => [normal(mu, 0, 1), normal(y, mu, 1)],
    };
    const { run, parameters } = await core.sample(
      model,
      { y: [1, 2, 2, 3] },
      { ...options, warmup: 150, draws: 300 },
    );
    return {
      run,
      found: [parameters[0].mean, parameters[0].sd],
      expected: [1.6, Math.sqrt(0.2)],
      tolerance: 0.1,
    };
  },
};
