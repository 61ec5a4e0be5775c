# Writes survival.csv, simulated data with ties, late entry and strata, and survival.json, the survival package's
# estimates on them. Run it from this folder. Needs survival and jsonlite.

library(survival)
set.seed(1)
n <- 120
data <- data.frame(x = round(rnorm(n), 2), arm = sample(c("a", "b", "c"), n, TRUE), site = sample(4, n, TRUE), set = rep(1:15, each = 8))
data$start <- sample(0:4, n, TRUE)
data$stop <- data$start + ceiling(rexp(n, exp(0.6 * data$x) / 4))
data$died <- rbinom(n, 1, 0.75) * (data$site < 4)
data$case <- rbinom(n, 1, plogis(data$x - 0.5)) * (data$set > 1)
write.csv(data, "survival.csv", row.names = FALSE, quote = FALSE)

one <- function(formula, ties) {
  fit <- if (ties == "exact") clogit(as.formula(formula), data) else coxph(as.formula(formula), data, ties = ties, timefix = FALSE)
  list(formula = formula, ties = ties, coefficients = as.list(coef(fit)), errors = as.list(sqrt(diag(vcov(fit)))),
       log_likelihood = fit$loglik[2], log_determinant = log(det(vcov(fit))))
}

cases <- list(
  one("Surv(stop, died) ~ x + arm", "efron"), one("Surv(stop, died) ~ x + arm", "breslow"),
  one("Surv(start, stop, died) ~ x * arm + strata(site)", "efron"),
  one("Surv(start, stop, died) ~ x + arm + offset(start / 4) + strata(site, case)", "breslow"),
  one("case ~ x + arm + strata(set)", "exact"))
writeLines(paste0("[", paste(sapply(cases, jsonlite::toJSON, digits = NA, auto_unbox = TRUE), collapse = ",\n "), "]"), "survival.json")
