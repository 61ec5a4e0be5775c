// Binomial or Poisson counts with crossed group effects, non-centred.
data {
  int n;
  int columns;
  int terms;
  int levels;
  int is_poisson;
  int y[n];
  int trials[n];
  matrix[n, columns] x;
  int effect[terms, n];
  int term_of[levels];
  real coefficient_sd;
  real rate;
}
parameters {
  vector[columns] beta;
  vector<lower=0>[terms] spread;
  vector[levels] z;
}
model {
  vector[levels] u = z .* spread[term_of];
  vector[n] eta = x * beta;
  for (t in 1:terms) eta += u[effect[t]];
  beta ~ normal(0, coefficient_sd);
  spread ~ exponential(rate);
  z ~ std_normal();
  if (is_poisson) y ~ poisson_log(eta);
  else y ~ binomial_logit(trials, eta);
}
