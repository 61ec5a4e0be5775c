# Writes model_matrix.csv, a small table, and model_matrix.json, R's model.matrix of it for each formula.
# Run it from this folder. Needs jsonlite.

set.seed(1)
n <- 18
data <- data.frame(
  y = round(rnorm(n), 2), x = round(runif(n, 1, 4), 2), z = round(rnorm(n), 2), dose = rep(c(10, 2, 0.5), 6),
  a = rep(c("low", "High", "mid"), each = 6), b = rep(c("u", "v"), 9), flag = rep(c(TRUE, TRUE, FALSE, TRUE, FALSE, FALSE), 3),
  `body mass` = round(runif(n), 2), check.names = FALSE)
write.csv(data, "model_matrix.csv", row.names = FALSE)
data$a <- factor(data$a, c("High", "low", "mid"))

formulas <- c(
  "x + z", "x * z", "a", "a * b", "a:b", "b:a + a", "a / b", "a / x", "x %in% a + a", "x * a", "x:a", "a:x + x",
  "0 + a", "a - 1", "0 + a + b", "0 + x + a", "0 + a * b", "0 + a:b", "0 + x:a + b", "-1 + x + 1", "0 + x:a + z:b",
  "(x + z + b)^2", "x * z * b - x:z:b", "(a + b):x", "(x + z) / b", "a * b * x", "a:b:x + a:b", "b:x + a:b:z",
  "I(x^2) + I(x*z) + I(x/2 - z) + I(-x^2) + I((x+1)^-1)", "log(x) * b + sqrt(x) + exp(z)", "scale(x) + log(x + 1)",
  "factor(dose)", "factor(dose):x", "flag * x", "I(x > 2) + I(a == 'mid' & z <= 0)", "`body mass` * b", ". - dose - a")
cases <- lapply(formulas, function(right) {
  matrix <- model.matrix(as.formula(paste("y ~", right)), data)
  list(formula = jsonlite::unbox(right), names = colnames(matrix), sums = unname(drop(sqrt(seq_len(n)) %*% matrix)))
})
writeLines(paste0("[", paste(sapply(cases, jsonlite::toJSON, digits = NA), collapse = ",\n "), "]"), "model_matrix.json")
