# Rscript bench/accuracy/against-stan.R [TREATMENT.csv], from the repository's root: holds each strategy against long runs of
# rstan, on the paper's Bernoulli model if its data are given and on simulated models with 6 and 10 hyperparameters.
# Stan's draws are kept under artifacts/bench, by the checksum of the data.

suppressPackageStartupMessages(library(rstan))
folder <- file.path("artifacts", "bench")
dir.create(folder, recursive = TRUE, showWarnings = FALSE)

# Crossed factors of 8 to 30 levels, whose sds run from nearly nothing to 0.8.
simulated <- function(terms, family) {
  set.seed(terms)
  rows <- 2000
  data <- data.frame(x = round(rnorm(rows), 3))
  eta <- 0.3 * data$x
  groups <- paste0("g", seq_len(terms))
  for (t in seq_len(terms)) {
    levels <- sample(8:30, 1)
    data[[groups[t]]] <- sample(levels, rows, replace = TRUE)
    eta <- eta + rnorm(levels, 0, 0.8 * (t / terms)^2)[data[[groups[t]]]]
  }
  data$y <- if (family == "poisson") rpois(rows, exp(eta - 1)) else rbinom(rows, 1, plogis(eta))
  file <- file.path(folder, sprintf("crossed-%d.csv", terms))
  write.csv(data, file, row.names = FALSE)
  list(title = sprintf("%s, %d hyperparameters", family, terms), file = file, family = family, response = "y",
       fixed = "x", groups = groups, coefficient_sd = 5, rate = 1, kept = 6000)
}

stan_draws <- function(model) {
  cache <- file.path(folder, paste0("stan-", tools::md5sum(model$file), ".rds"))
  if (file.exists(cache)) return(readRDS(cache))
  data <- read.csv(model$file, stringsAsFactors = TRUE)
  data$trials <- 1
  if (model$family == "bernoulli") data <- aggregate(data[c(model$response, "trials")], data[c(model$fixed, model$groups)], sum)
  x <- model.matrix(reformulate(model$fixed), data)
  codes <- lapply(data[model$groups], function(group) as.integer(factor(group)))
  sizes <- vapply(codes, max, 0L)
  if (!exists("program")) program <<- stan_model("bench/accuracy/groups.stan", boost_lib = "/usr/include")
  fit <- sampling(program, pars = c("beta", "spread"), chains = 2, cores = 2, warmup = 600, iter = 600 + model$kept, seed = 1, refresh = 0,
                  control = list(adapt_delta = 0.9),
                  data = list(n = nrow(x), columns = ncol(x), terms = length(sizes), levels = sum(sizes), is_poisson = as.integer(model$family == "poisson"),
                              y = data[[model$response]], trials = data$trials, x = x, effect = do.call(rbind, Map(`+`, codes, cumsum(sizes) - sizes)),
                              term_of = rep(seq_along(sizes), sizes), coefficient_sd = model$coefficient_sd, rate = model$rate))
  draws <- as.matrix(fit, pars = c("beta", "spread"))
  colnames(draws) <- c(colnames(x), sprintf("sd(%s)", model$groups))
  result <- list(draws = draws, seconds = max(rowSums(get_elapsed_time(fit))), divergent = get_num_divergent(fit),
                 ess = min(summary(fit, pars = c("beta", "spread"))$summary[, "n_eff"]))
  saveRDS(result, cache)
  result
}

report <- function(model) {
  stan <- stan_draws(model)
  cat(sprintf("| %s | Stan: %d draws, least ESS %.0f, %d divergent | %.0f | | | |\n", model$title, nrow(stan$draws), stan$ess, stan$divergent, stan$seconds))
  formula <- paste(model$response, "~", paste(c(model$fixed, sprintf("(1|%s)", model$groups)), collapse = " + "))
  file <- file.path(folder, "elgm-draws.csv")
  for (strategy in c("gaussian", "corrected", "refined")) {
    printed <- system2("./elgm", shQuote(c("fit", model$file, formula, "--family", model$family, "--strategy", strategy, "--json",
                                           "--prior", sprintf("coef ~ normal(0, %s)", model$coefficient_sd), "--prior", sprintf("sd ~ exponential(%s)", model$rate),
                                           "--draws", file, "--samples", "20000")), stdout = TRUE, stderr = FALSE)
    fit <- jsonlite::fromJSON(printed)
    own <- data.table::fread(file, select = fit$parameters$name, data.table = FALSE)
    theirs <- stan$draws[, fit$parameters$name]
    distance <- vapply(names(own), function(name) suppressWarnings(ks.test(own[[name]], theirs[, name])$statistic), 0)
    gap <- abs(fit$parameters$mean - colMeans(theirs)) / apply(theirs, 2, sd)
    is_fixed <- fit$parameters$kind == "fixed"
    cat(sprintf("| | `%s` | %.2f | %.3f | %.3f | %.3f |\n", strategy, fit$seconds$fit, max(distance[is_fixed]), max(distance[!is_fixed]), max(gap)))
  }
}

treatment <- lapply(commandArgs(trailingOnly = TRUE), function(file) {
  list(title = "the paper's Bernoulli model", file = file, family = "bernoulli", response = "completed", fixed = c("gender", "race", "living"),
       groups = c("state", "town"), coefficient_sd = 31.6227766, rate = 1.386294361, kept = 12000)
})
cat("| model | method | seconds | KS, coefficients | KS, sds | largest gap in a mean, in sds |\n| --- | --- | --: | --: | --: | --: |\n")
for (model in c(treatment, list(simulated(6, "bernoulli"), simulated(10, "poisson")))) report(model)
