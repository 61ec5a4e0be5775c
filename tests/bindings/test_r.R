# Holds the installed R package against the command. Run it from the repository's root.

file <- "examples/grouseticks.csv"
data <- read.csv(file)
folder <- tempfile()
command <- function(...) system2("./elgm", shQuote(c(...)), stdout = TRUE)
same <- function(a, b) stopifnot(isTRUE(all.equal(as.matrix(a), as.matrix(b), tolerance = 1e-5)))

posterior <- elgm::fit(ticks ~ factor(year) + scale(height) + (1 | brood), data, family = "negbinomial", priors = "sd ~ halfnormal(2)", k = 5)
invisible(command("fit", file, "ticks ~ factor(year) + scale(height) + (1|brood)", "--family", "negbinomial", "--prior", "sd ~ halfnormal(2)",
                  "-k", 5, "--out", folder, "--samples", 9))
invisible(gc())
same(summary(posterior), read.csv(file.path(folder, "parameters.csv"), row.names = 1)[-1])
drawn <- elgm::draws(posterior, 9)
same(drawn, read.csv(file.path(folder, "draws.csv"), check.names = FALSE)[colnames(drawn)])
same(predict(elgm::load_fit(folder), data, "response", exceed = 3), read.csv(text = command("predict", folder, file, "--scale", "response", "--exceed", 3)))

kinds <- data.frame(y = c(1L, 4L, NA, 2L, 7L, 3L), text = c("b", "a", "a", NA, "b", "a"), truth = c(TRUE, FALSE),
                    level = factor(c("z", "a"), c("z", "a")), day = seq(as.Date("2024-01-01"), by = "month", length.out = 6))
mixed <- suppressWarnings(elgm::fit(y ~ text + truth + level + rw1(day), kinds, family = "zi_poisson", formulas = zi ~ 1))
stopifnot(identical(rownames(summary(mixed)), c("(Intercept)", "textb", "truthTRUE", "levela", "zi:(Intercept)", "sd(day)")), mixed$observations == 4,
          grepl("did you mean 'height'", tryCatch(elgm::fit(ticks ~ heigth, data), error = conditionMessage)))
binary <- elgm::fit(y ~ (1 | g), data.frame(y = rep(c("no", "yes", "yes"), 8), g = c("north", "south")), family = "bernoulli", priors = "sd ~ fixed(0.1)")
stopifnot(grepl("a success is 'yes'", binary$notes), grepl("did you mean 'north'", tryCatch(predict(binary, data.frame(g = "North")), warning = conditionMessage)))
cat("The R package gives the command's answers.\n")
