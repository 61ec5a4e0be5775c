"""The C API, through ctypes."""

import ctypes
import weakref
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from ctypes import POINTER, byref, c_char_p, c_double, c_int, c_int32, c_void_p
from pathlib import Path

import numpy as np
import pandas as pd

library = ctypes.CDLL(str(Path(__file__).with_name("lib") / "libelgm_loader.so"))
library.elgm_version.restype = library.elgm_error.restype = c_char_p

_IsCancelled = ctypes.CFUNCTYPE(c_int, c_void_p)


class InputError(ValueError):
    """The data, formula, priors or options cannot be used as given."""


class FitError(RuntimeError):
    """The model is well formed, but its posterior could not be computed."""


class Overview(ctypes.Structure):
    _fields_ = [("log_marginal_likelihood", c_double), ("observations", c_int32), ("warning_count", c_int32), ("warnings", c_void_p), ("json", c_char_p)]


class _Matrix(ctypes.Structure):
    _fields_ = [("rows", c_int32), ("columns", c_int32), ("values", POINTER(c_double)), ("row_names", POINTER(c_char_p)), ("column_names", POINTER(c_char_p))]


class _Texts(ctypes.Structure):
    _fields_ = [("count", c_int32), ("values", POINTER(c_char_p))]


class _Callbacks(ctypes.Structure):
    _fields_ = [("progress", c_void_p), ("is_cancelled", _IsCancelled), ("context", c_void_p)]


class Handle:
    """What a function of the C API makes. It keeps alive the arrays that Elgm reads in place."""

    def __init__(self, function: str, *arguments: object) -> None:
        self._as_parameter_ = c_void_p()
        self.kept = [kept for argument in arguments if isinstance(argument, Handle) for kept in argument.kept]
        call(function, *arguments, byref(self._as_parameter_))
        weakref.finalize(self, library.elgm_free, self._as_parameter_)

    kept: list[object]


def call(function: str, *arguments: object) -> None:
    status = getattr(library, function)(*(argument.encode() if isinstance(argument, str) else argument for argument in arguments))
    if status != 0:
        raise (InputError if status == 2 else FitError)(library.elgm_error().decode())


def interruptibly(work: Callable[[object], Handle]) -> Handle:
    """Runs on another thread, since Python handles Ctrl-C only between its own instructions."""
    is_over = False
    callbacks = _Callbacks(None, _IsCancelled(lambda _: is_over), None)
    with ThreadPoolExecutor(1) as pool:
        try:
            return pool.submit(work, byref(callbacks)).result()
        finally:
            is_over = True


def to_table(frame: pd.DataFrame) -> Handle:
    """The columns are copied, so that a later change to the frame cannot reach a fit."""
    table = Handle("elgm_table_new")
    for name, column in frame.items():
        if column.dtype.kind in "fiu" and (column.dtype.kind == "f" or not (column.abs() >= 2**53).any()):
            values = column.to_numpy(np.float64, copy=True, na_value=np.nan)
            call("elgm_table_add_numbers", table, str(name), c_void_p(values.ctypes.data), len(values))
        else:
            is_ordered = isinstance(column.dtype, pd.CategoricalDtype)
            codes, levels = (column.cat.codes, column.cat.categories) if is_ordered else pd.factorize(column)
            values, words = np.array(codes, np.int32), [_spell(level).encode() for level in levels]
            call("elgm_table_add_factor", table, str(name), c_void_p(values.ctypes.data), len(values), (c_char_p * len(words))(*words), len(words), is_ordered)
        table.kept.append(values)
    return table


def to_frame(result: Handle) -> pd.DataFrame:
    matrix = _Matrix()
    call("elgm_view", result, byref(matrix))
    return pd.DataFrame(
        np.array(np.ctypeslib.as_array(matrix.values, (matrix.rows, matrix.columns))),
        index=[name.decode() for name in matrix.row_names[: matrix.rows]] if matrix.row_names else None,
        columns=[name.decode() for name in matrix.column_names[: matrix.columns]],
    )


def warnings_of(result: Handle) -> list[str]:
    texts = _Texts()
    call("elgm_warnings", result, byref(texts))
    return [text.decode() for text in texts.values[: texts.count]]


def _spell(level: object) -> str:
    if isinstance(level, pd.Timestamp):
        return str(level.isoformat()).removesuffix("T00:00:00")
    return str(level).upper() if isinstance(level, (bool, np.bool_)) else str(level)
