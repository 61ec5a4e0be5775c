# Rscript bam.R FILE: fits the treatment model with age by mgcv::bam on every core, and prints the version,
# the seconds of the fit alone, the intercept, sd(state) and sd(town). Exit status 2 means that mgcv is absent.

if (!requireNamespace("mgcv", quietly = TRUE)) quit(status = 2)
people <- read.csv(commandArgs(trailingOnly = TRUE)[1], stringsAsFactors = TRUE)

started <- Sys.time()
fit <- mgcv::bam(
  completed ~ gender + race + living + age + s(state, bs = "re") + s(town, bs = "re"),
  family = binomial, data = people, discrete = TRUE, nthreads = parallel::detectCores())
seconds <- as.numeric(difftime(Sys.time(), started, units = "secs"))

invisible(capture.output(components <- mgcv::gam.vcomp(fit)))
cat(format(packageVersion("mgcv")), seconds, coef(fit)[[1]], as.matrix(components)[1:2, 1], "\n")
