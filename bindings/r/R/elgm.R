# man/elgm.Rd documents these.

fit <- function(formula, data, priors = character(), formulas = character(), cells = NULL, by = NULL, weight = NULL, start = NULL, ..., na = character()) {
  if (is.null(cells) != is.null(by) || (is.null(cells) && !is.null(weight))) {
    stop("an aggregated response needs both cells and by; for case weights, add weights(w) to the formula", call. = FALSE)
  }
  named <- function(name, values) stats::setNames(values, rep(name, length(values)))
  further <- vapply(if (inherits(formulas, "formula")) list(formulas) else formulas, spell, "")
  options <- c(named("prior", priors), named("formula", further), named("na", as.character(na)), vapply(list(...), format, "", scientific = FALSE))
  if (length(options) > 0 && is.null(names(options))) stop("each option needs a name, as in family = \"poisson\"", call. = FALSE)
  tables <- lapply(c(list(data), if (!is.null(cells)) list(cells)), as_table)
  posterior <- as_posterior(.Call(C_fit, spell(formula), tables, options, by, weight, start$handle))
  for (text in posterior$warnings) warning(text, call. = FALSE)
  posterior
}

summary.elgm <- function(object, term = NULL, ...) as.data.frame(.Call(C_summarize, object$handle, term))

print.elgm <- function(x, ...) {
  writeLines(x$notes)
  print(summary(x), ...)
  invisible(x)
}

draws <- function(object, count = 1000, seed = 0) .Call(C_sample, object$handle, count, seed)

predict.elgm <- function(object, newdata, scale = c("link", "response"), exceed = NA, predictor = NULL, ...) {
  as.data.frame(.Call(C_predict, object$handle, as_table(newdata), match.arg(scale), predictor, exceed))
}

save_fit <- function(object, path) invisible(.Call(C_save, object$handle, path.expand(path)))

load_fit <- function(path) as_posterior(.Call(C_load, path.expand(path)))

as_posterior <- function(handle) structure(c(.Call(C_describe, handle), handle = handle), class = "elgm")

spell <- function(formula) if (is.character(formula)) formula else paste(deparse(formula, width.cutoff = 500), collapse = " ")

# Numbers are copied, since data.table can change a column in place.
as_table <- function(frame) {
  .Call(C_table, lapply(Filter(function(column) is.atomic(column) && NCOL(column) == 1, as.list(frame)), function(column) {
    if (is.numeric(column) && !inherits(column, "integer64")) return(as.double(column) + 0)
    coded <- if (is.factor(column)) column else factor(if (inherits(column, "POSIXt")) format(column, "%Y-%m-%dT%H:%M:%SZ", tz = "UTC") else as.character(column))
    list(replace(as.integer(coded) - 1L, is.na(coded), -1L), levels(coded), is.factor(column))
  }))
}
