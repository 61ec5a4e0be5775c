"""Bayesian inference for extended latent Gaussian models.

>>> posterior = elgm.fit("ticks ~ scale(height) + (1|brood)", frame, family="poisson")
>>> posterior.summary()
"""

import json
import math
import os
import warnings
from collections.abc import Iterable
from ctypes import byref, c_double, c_int64

import pandas as pd

from ._native import FitError, Handle, InputError, Overview, call, interruptibly, library, to_frame, to_table, warnings_of

__all__ = ["FitError", "FitWarning", "InputError", "Posterior", "fit", "load"]
__version__: str = library.elgm_version().decode()


class FitWarning(UserWarning):
    """Something to know before relying on a fit."""


class Posterior:
    """The result of `fit` or `load`. `record` has everything that `elgm fit --json` prints."""

    def __init__(self, handle: Handle) -> None:
        overview = Overview()
        call("elgm_describe", handle, byref(overview))
        self._handle = handle
        self.record = json.loads(overview.json)
        self.log_marginal_likelihood: float = overview.log_marginal_likelihood
        self.warnings: list[str] = self.record["warnings"]
        self.notes: list[str] = self.record["notes"]

    def __repr__(self) -> str:
        return "\n".join([self.record["formula"], *self.notes, str(self.summary())])

    def summary(self, term: str | None = None) -> pd.DataFrame:
        """The mean, sd and quantiles of each parameter, or of each value of one latent term."""
        return to_frame(Handle("elgm_summarize", self._handle, term))

    def sample(self, count: int = 1000, seed: int = 0) -> pd.DataFrame:
        """Joint draws, a row each."""
        return to_frame(interruptibly(lambda callbacks: Handle("elgm_sample", self._handle, int(count), c_int64(seed), callbacks)))

    def predict(self, rows: pd.DataFrame, scale: str = "link", exceed: float = math.nan, predictor: str | None = None) -> pd.DataFrame:
        """The summary at each new row, on the scale "link" or "response", and the probability of being above `exceed`."""
        result = interruptibly(lambda callbacks: Handle("elgm_predict", self._handle, to_table(rows), scale, predictor, c_double(exceed), callbacks))
        for warning in warnings_of(result):
            warnings.warn(warning, FitWarning, stacklevel=2)
        return to_frame(result).set_index(rows.index)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a file that `load` and the command read."""
        call("elgm_save", self._handle, os.fspath(path))


def fit(
    formula: str,
    data: pd.DataFrame,
    *,
    priors: str | Iterable[str] = (),
    formulas: str | Iterable[str] = (),
    cells: pd.DataFrame | None = None,
    by: str | None = None,
    weight: str | None = None,
    start: Posterior | None = None,
    na: str | float | Iterable[str | float] = (),
    **options: str | int,
) -> Posterior:
    """Fits a model. The options are the command's: family, link, ties, k, rule, strategy, seed, threads and date_format."""
    marks = [str(mark) for mark in ([na] if isinstance(na, (str, int, float)) else na)]
    model = Handle("elgm_model_new", formula, to_table(data))
    for option, values in [("prior", priors), ("formula", formulas), ("na", marks), *((option, str(value)) for option, value in options.items())]:
        for value in [values] if isinstance(values, str) else values:
            call("elgm_model_set", model, option, value)
    if cells is not None and by is not None:
        table = to_table(cells)
        call("elgm_model_set_cells", model, table, by, weight)
        model.kept += table.kept
    elif cells is not None or by is not None or weight is not None:
        raise InputError("an aggregated response needs both cells and by; for case weights, add weights(w) to the formula")

    handle = interruptibly(lambda callbacks: Handle("elgm_fit", model, start and start._handle, callbacks))
    handle.kept = model.kept
    posterior = Posterior(handle)
    for warning in posterior.warnings:
        warnings.warn(warning, FitWarning, stacklevel=2)
    return posterior


def load(path: str | os.PathLike[str]) -> Posterior:
    """Opens a saved fit."""
    return Posterior(Handle("elgm_load", os.fspath(path)))
