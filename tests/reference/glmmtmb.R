# Writes glmmtmb.json: glmmTMB's maximum of the Laplace approximation on the grouse ticks, for each family and term.
# Run it from this folder. Needs glmmTMB and jsonlite.

library(glmmTMB)
data <- read.csv("../../examples/grouseticks.csv")

one <- function(formula, name, link, family) {
  fit <- glmmTMB(as.formula(formula), data, family)
  hyperparameters <- list()
  for (group in names(VarCorr(fit)$cond)) {
    covariance <- VarCorr(fit)$cond[[group]]
    effects <- colnames(covariance)
    labels <- ifelse(effects == "(Intercept)", group, paste0(effects, "|", group))
    hyperparameters[sprintf("sd(%s)", labels)] <- attr(covariance, "stddev")
    if (length(effects) == 2) hyperparameters[sprintf("cor(%s)", group)] <- attr(covariance, "correlation")[2, 1]
  }
  if (name == "gaussian") hyperparameters$sigma <- sigma(fit)
  if (name == "negbinomial") hyperparameters$shape <- sigma(fit)
  list(formula = formula, family = name, link = link, coefficients = as.list(fixef(fit)$cond),
       hyperparameters = hyperparameters, log_likelihood = as.numeric(logLik(fit)))
}

cases <- list(
  one("ticks ~ factor(year) + scale(height) + (1|brood) + (1|location)", "poisson", "log", poisson),
  one("ticks ~ factor(year) + offset(-log(height)) + (1|brood)", "negbinomial", "log", nbinom2),
  one("I(ticks > 2) ~ scale(height) + (1|location)", "bernoulli", "logit", binomial),
  one("I(ticks > 2) ~ scale(height) + (1|location)", "bernoulli", "probit", binomial("probit")),
  one("cbind(ticks, 90 - ticks) ~ factor(year) + (1|brood)", "binomial", "cloglog", binomial("cloglog")),
  one("log(ticks + 1) ~ scale(height) + (I(year - 1996)|location)", "gaussian", "identity", gaussian))
writeLines(paste0("[", paste(sapply(cases, jsonlite::toJSON, digits = NA, auto_unbox = TRUE), collapse = ",\n "), "]"), "glmmtmb.json")
