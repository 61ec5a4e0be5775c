# Writes pareto.json: the loo package's Pareto k and largest smoothed weight, for log ratios that are c times normal quantiles.
# Run it from this folder. Needs loo and jsonlite.

cases <- lapply(c(0.3, 1, 2.5), function(scale) {
  smoothed <- suppressWarnings(loo::psis(scale * qnorm((1:1000 - 0.5) / 1000), r_eff = 1))
  list(scale = scale, k = loo::pareto_k_values(smoothed), largest = max(weights(smoothed)))
})
jsonlite::write_json(cases, "pareto.json", auto_unbox = TRUE, digits = 12, pretty = TRUE)
