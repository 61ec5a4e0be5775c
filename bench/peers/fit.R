# Rscript fit.R MODEL ENGINE FILE [MESH]: times one peer on one of the benchmark's workloads, on every core.
# Prints one line of JSON: the version, the seconds of the fit alone, and estimates under Elgm's names.
# An engine that ends in "-collapsed" first sums identical rows, within its time. Status 2 means a missing package.

given <- commandArgs(trailingOnly = TRUE)
model <- given[1]
engine <- sub("-collapsed$", "", given[2])
package <- c(inla = "INLA", bam = "mgcv", glmmTMB = "glmmTMB", lme4 = "lme4", survival = "survival")[[engine]]
for (needed in c(package, "data.table", "jsonlite")) {
  if (!suppressPackageStartupMessages(require(needed, character.only = TRUE, quietly = TRUE))) quit(status = 2)
}
cores <- parallel::detectCores()
rows <- fread(given[3], stringsAsFactors = TRUE, nThread = cores)

run_inla <- function(formula, data, coefficient_sd, ...) {
  inla(formula, data = data, ..., num.threads = sprintf("%d:1", cores), control.inla = list(strategy = "gaussian"),
       control.fixed = list(prec = coefficient_sd^-2, prec.intercept = coefficient_sd^-2),
       control.compute = list(return.marginals.predictor = FALSE))
}

treatment <- function(covariates) {
  rows$trials <- 1L
  if (engine != given[2]) rows <- rows[, list(completed = sum(completed), trials = .N), by = c(covariates, "state", "town")]
  outcome <- if (engine == given[2] || engine == "inla") "completed" else "cbind(completed, trials - completed)"
  with_groups <- function(term) as.formula(paste(outcome, "~", paste(c(covariates, sprintf(term, c("state", "town"))), collapse = " + ")))
  values <- switch(engine,
    inla = {
      fit <- run_inla(with_groups("f(%s, hyper = list(prec = list(prior = 'pc.prec', param = c(0.5, 0.5))))"),
                      rows, sqrt(1000), family = "binomial", Ntrials = rows$trials)
      c(fit$summary.fixed$mean[1], vapply(fit$marginals.hyperpar, function(m) inla.emarginal(function(p) p^-0.5, m), 0))
    },
    bam = {
      fit <- bam(with_groups("s(%s, bs = 're')"), family = binomial, data = rows, discrete = TRUE, nthreads = cores)
      capture.output(components <- gam.vcomp(fit))
      c(coef(fit)[1], as.matrix(components)[1:2, 1])
    },
    glmmTMB = {
      fit <- glmmTMB(with_groups("(1|%s)"), family = binomial, data = rows, control = glmmTMBControl(parallel = cores))
      with(VarCorr(fit)$cond, c(fixef(fit)$cond[1], sqrt(c(state, town))))
    },
    lme4 = {
      fit <- glmer(with_groups("(1|%s)"), family = binomial, data = rows, nAGQ = 0, control = glmerControl(calc.derivs = FALSE))
      c(fixef(fit)[1], sqrt(c(VarCorr(fit)$state, VarCorr(fit)$town)))
    })
  setNames(values, c("(Intercept)", "sd(state)", "sd(town)"))
}

field <- function() {
  stored <- fromJSON(given[4])
  mesh <- fmesher::fm_rcdt_2d_inla(loc = stored$vertices, tv = stored$triangles + 1)
  columns <- list(count = rows$count, z = rows$z, site = rep(NA, nrow(rows)),
                  matern = inla.spde2.pcmatern(mesh, prior.range = c(0.05, 0.05), prior.sigma = c(2, 0.05)),
                  weights = fmesher::fm_basis(mesh, cbind(rows$x, rows$y)))
  fit <- run_inla(count ~ z + f(site, model = matern, A.local = weights), columns, 10, family = "poisson")
  setNames(c(fit$summary.fixed$mean[2], fit$summary.hyperpar$mean), c("z", "range(field)", "sd(field)"))
}

cox <- function() {
  fit <- coxph(reformulate(c(paste0("x", 1:10), "frailty(group, distribution = 'gaussian', sparse = TRUE)"), "Surv(time, event)"), rows)
  c(x1 = coef(fit)[["x1"]], `sd(group)` = sqrt(fit$history[[1]]$theta))
}

factors <- c("gender", "race", "living")
started <- Sys.time()
estimates <- switch(model, treatment = treatment(factors), age = treatment(c(factors, "age")), field = field(), cox = cox())
seconds <- as.numeric(difftime(Sys.time(), started, units = "secs"))
cat(toJSON(list(version = packageDescription(package)$Version, seconds = seconds, estimates = as.list(estimates)), auto_unbox = TRUE, digits = 8), "\n")
