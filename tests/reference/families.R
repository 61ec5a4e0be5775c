# Rscript families.R: simulates families.csv, fits each family to it by maximum likelihood in another program, and
# writes the estimates and log likelihoods to families.json under Elgm's names.

suppressPackageStartupMessages({library(glmmTMB); library(survival)})
set.seed(1)
n <- 150
x <- round(rnorm(n), 3); z <- round(runif(n, -1, 1), 3); eta <- 0.4 + 0.6 * x
kept <- rbinom(n, 1, plogis(1 - z))
lifetime <- round(rweibull(n, 1.6, exp(2 - 0.4 * x)), 3) + 0.01
d <- data.frame(
  x, z, w = sample(1:4, n, TRUE) / 2, real = round(eta + exp(z / 2) * rt(n, 4), 3), amount = round(rgamma(n, 3, 3 / exp(eta)), 4),
  share = round(rbeta(n, 8 * plogis(eta), 8 * plogis(-eta)), 4), hits = rbinom(n, 9, rbeta(n, 5 * plogis(eta), 5 * plogis(-eta))),
  count = rnbinom(n, mu = exp(eta + 0.5), size = 2), claims = round(mgcv::rTweedie(exp(eta), 1.4, 1.5), 4),
  grade = cut(eta + rlogis(n), c(-Inf, -0.5, 0.5, 1.5, Inf), c("poor", "fair", "good", "best")),
  time = pmin(lifetime, 11), died = as.integer(lifetime < 11), entry = round(runif(n) * pmin(lifetime, 3), 4) * kept,
  low = ifelse(lifetime < 2, NA, ifelse(z > 0.5, lifetime, pmin(2 * floor(lifetime / 2), 12))),
  high = ifelse(lifetime >= 2 & z > 0.5, lifetime, ifelse(lifetime > 12, NA, 2 * floor(lifetime / 2) + 2)))
d$sparse <- d$count * kept; d$few <- d$hits * kept; d$yes <- as.integer(d$hits > 4); d$day <- ceiling(d$time)
write.csv(d, "families.csv", row.names = FALSE, quote = FALSE)

cases <- list()
add <- function(source, formula, family, coefficients, hyperparameters, fit, further = NULL, link = NULL) {
  cases[[length(cases) + 1]] <<- list(
    source = source, formula = c(formula, further), family = c(family, link), log_likelihood = jsonlite::unbox(as.numeric(fit)),
    coefficients = lapply(coefficients, jsonlite::unbox), hyperparameters = lapply(hyperparameters, jsonlite::unbox))
}
prefixed <- function(prefix, values) setNames(values, sprintf("%s:%s", prefix, names(values)))

# `own` takes a fit to Elgm's hyperparameters. glmmTMB's predictor of a Gaussian dispersion is that of the variance.
tmb <- function(formula, family, theirs, own = function(fit) NULL, zi = ~0, parameter = NULL, link = NULL, weighted = FALSE) {
  fit <- glmmTMB(as.formula(formula), d, theirs, ziformula = zi, dispformula = if (is.null(parameter)) ~1 else ~z, weights = if (weighted) d$w)
  modelled <- if (!is.null(parameter)) prefixed(parameter, fixef(fit)$disp / if (parameter == "sigma") 2 else 1)
  add("glmmTMB", paste0(formula, if (weighted) " + weights(w)"), family, c(fixef(fit)$cond, prefixed("zi", fixef(fit)$zi), modelled), own(fit), logLik(fit),
      c(if (length(fixef(fit)$zi)) "zi ~ z", sprintf("%s ~ z", parameter)), link)
}
named <- function(name) function(fit) setNames(sigma(fit), name)
tmb("real ~ x", "gaussian", gaussian, named("sigma"))
tmb("real ~ x", "gaussian", gaussian, named("sigma"), weighted = TRUE)
tmb("real ~ x", "gaussian", gaussian, parameter = "sigma")
tmb("yes ~ x", "bernoulli", binomial("cloglog"), link = "cloglog", weighted = TRUE)
tmb("cbind(hits, 9 - hits) ~ x", "binomial", binomial("probit"), link = "probit")
tmb("cbind(hits, 9 - hits) ~ x", "betabinomial", betabinomial, named("precision"))
tmb("share ~ x", "beta", beta_family, named("precision"))
tmb("share ~ x", "beta", beta_family, parameter = "precision")
tmb("count ~ x", "poisson", poisson, weighted = TRUE)
tmb("count ~ x", "negbinomial", nbinom2, parameter = "shape")
tmb("amount ~ x", "gamma", Gamma("log"), function(fit) c(shape = sigma(fit)^-2))
tmb("claims ~ x", "tweedie", tweedie, function(fit) c(dispersion = sigma(fit), power = unname(family_params(fit))))
tmb("sparse ~ x", "zi_poisson", poisson, zi = ~z)
tmb("sparse ~ x", "zi_negbinomial", nbinom2, named("shape"), zi = ~z)
tmb("cbind(few, 9 - few) ~ x", "zi_binomial", binomial, zi = ~z)
tmb("sparse ~ x", "hurdle_poisson", truncated_poisson, zi = ~z)
tmb("sparse ~ x", "hurdle_negbinomial", truncated_nbinom2, named("shape"), zi = ~z)

fit <- mgcv::gam(real ~ x, mgcv::scat(theta = c(5, 1.1), min.df = 1), d, control = list(epsilon = 1e-12))
add("mgcv", "real ~ x", "student_t", coef(fit), c(nu = 5, sigma = 1.1), logLik(fit))

for (link in c("logit", "probit")) {
  fit <- MASS::polr(grade ~ x + z, d, method = sub("logit", "logistic", link), control = list(reltol = 1e-14))
  add("MASS", 'ordered(grade, "poor", "fair", "good", "best") ~ x + z', "ordinal", c(coef(fit), fit$zeta), NULL, logLik(fit), link = link)
}
fit <- nnet::multinom(factor(as.character(grade)) ~ x, d, reltol = 1e-14, trace = FALSE)
add("nnet", "grade ~ x", "multinomial", unlist(lapply(rownames(coef(fit)), function(level) prefixed(level, coef(fit)[level, ]))), NULL, logLik(fit))

# survreg's Weibull is on the scale of log time.
for (response in c("amount", "Surv(time, died)", 'Surv(time, died, type = "left")', 'Surv(low, high, type = "interval2")')) {
  for (family in c("weibull", "lognormal", "gaussian")) {
    fit <- survreg(as.formula(paste(sub("^amount", "Surv(amount)", response), "~ x")), d, dist = family)
    weibull <- family == "weibull"
    add("survival", paste(response, "~ x"), family, coef(fit) / if (weibull) -fit$scale else 1, if (weibull) c(shape = 1 / fit$scale) else c(sigma = fit$scale), fit$loglik[2])
  }
}

# survreg has no delayed entry, so that likelihood is R's own distribution functions.
late <- function(b) with(d, {
  scale <- exp(-(b[1] + b[2] * x) / 1.5)
  sum(ifelse(died == 1, dweibull(time, 1.5, scale, TRUE), pweibull(time, 1.5, scale, FALSE, TRUE)) - pweibull(entry, 1.5, scale, FALSE, TRUE))
})
fit <- optim(c(`(Intercept)` = -3, x = 0), late, method = "BFGS", control = list(fnscale = -1, reltol = 1e-14))
add("stats", "Surv(entry, time, died) ~ x", "weibull", fit$par, c(shape = 1.5), fit$value)

fit <- coxph(Surv(day, died) ~ x + z, d, weights = w)
add("survival", "Surv(day, died) ~ x + z + weights(w)", "cox", coef(fit), NULL, fit$loglik[2])
fit <- clogit(yes ~ x + strata(w), d)
add("survival", "yes ~ x + strata(w)", "clogit", coef(fit), NULL, fit$loglik[2])

writeLines(c("[", paste(sapply(cases, jsonlite::toJSON, digits = 11), collapse = ",\n"), "]"), "families.json")
