# Times Elgm beside R-INLA, if that is installed, on one simulated mixed model with the same priors.

set.seed(1)
rows <- 100000
data <- data.frame(x = rnorm(rows), g = sample(200, rows, replace = TRUE))
data$y <- rbinom(rows, 1, plogis(0.3 * data$x + rnorm(200, 0, 0.6)[data$g]))

seconds <- system.time(
  posterior <- elgm::fit(y ~ x + (1 | g), data, family = "bernoulli", priors = c("coef ~ normal(0, 10)", "sd ~ pc_sd(1, 0.05)"))
)[["elapsed"]]
print(posterior)
cat("Elgm:", seconds, "s\n")

if (requireNamespace("INLA", quietly = TRUE)) {
  seconds <- system.time(
    other <- INLA::inla(y ~ x + f(g, hyper = list(prec = list(prior = "pc.prec", param = c(1, 0.05)))), "binomial", data = data,
                        control.fixed = list(prec = 0.01, prec.intercept = 0.01))
  )[["elapsed"]]
  print(other$summary.fixed)
  cat("R-INLA:", seconds, "s\n")
}
