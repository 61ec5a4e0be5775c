\name{fit}
\alias{fit}
\alias{draws}
\alias{save_fit}
\alias{load_fit}
\alias{summary.elgm}
\alias{predict.elgm}
\title{Fit an extended latent Gaussian model}
\description{Formulas, families and priors are those of the \code{elgm} command. A factor keeps its order of levels.}
\usage{
fit(formula, data, priors = character(), formulas = character(),
    cells = NULL, by = NULL, weight = NULL, start = NULL, ...,
    na = character())
\method{summary}{elgm}(object, term = NULL, ...)
\method{predict}{elgm}(object, newdata, scale = c("link", "response"),
    exceed = NA, predictor = NULL, ...)
draws(object, count = 1000, seed = 0)
save_fit(object, path)
load_fit(path)
}
\arguments{
\item{formula, formulas}{The model, and any further predictors such as \code{zi ~ x}; as formulas or as text.}
\item{data, newdata}{Data frames.}
\item{priors}{Text such as \code{"sd ~ exponential(1)"}.}
\item{cells, by, weight}{For an aggregated response: a data frame of cells, and its columns of areas and of weights.}
\item{start}{An earlier fit of the same model, to start from.}
\item{\dots}{For \code{fit}: \code{family}, \code{link}, \code{ties}, \code{k}, \code{rule}, \code{strategy}, \code{seed}, \code{threads} and \code{date_format}.}
\item{na}{Further marks for a missing value, such as \code{c("-", -999)}.}
\item{object}{A fit. It does not survive \code{saveRDS}; use \code{save_fit}.}
\item{term}{A latent term whose values to summarise in place of the parameters.}
\item{scale, exceed, predictor}{What to predict, and a threshold whose probability of being exceeded to add.}
\item{count, seed}{The number of joint draws, and their seed.}
\item{path}{A file, which the command also reads.}
}
\value{A fit has \code{log_marginal_likelihood}, \code{observations}, \code{warnings}, \code{notes} and \code{json}. Summaries and predictions are data frames, and draws a matrix.}
\examples{
posterior <- elgm::fit(count ~ (1 | spray), InsectSprays, family = "poisson")
summary(posterior)
}
