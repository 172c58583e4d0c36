"""A fit as versioned JSON, and back. Whatever is read is checked, since it may come from anywhere."""

import json
import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..checks import flag, number, one_of, shown, whole_number
from ..errors import DataError, SVError
from ..estimation.options import FITTED, FitOptions
from ..estimation.reading.verdict import HEADLINES
from ..estimation.result import DataStamp, FitResult
from ..model.params import Params
from ..model.quantities import QUANTITIES
from ..output import write_text

FORMAT = "svdash-fit"
FORMAT_VERSION = 3
"""Version 1 lacks `draws` and `findings`. Options that a version lacks, as 2 does `free`, take their defaults."""
MAX_SAVED_BYTES = 1_000_000
_MOST_DRAWS = 5000
_NUMBERS = ("estimate", "std_error", "lower", "upper")
_REMEDY = "Open a file that svdash saved, or fit again."


def fit_to_dict(result: FitResult) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "version": result.version,
        "data": asdict(result.data),
        "options": result.options.as_dict(),
        "params": result.params.as_dict(),
        "table": result.table.to_dict("index"),
        "correlation": result.correlation.to_dict("index"),
        "uncertainty": result.uncertainty,
        "converged": result.converged,
        "grade": result.grade,
        "warnings": result.warnings,
        "criterion": result.criterion,
        "details": result.details,
        "findings": result.findings,
        "draws": None if result.draws is None else result.draws.to_dict("list"),
    }


def fit_to_json(result: FitResult) -> str:
    return json.dumps(fit_to_dict(result), indent=1, allow_nan=False) + "\n"


def fit_from_dict(saved: Any) -> FitResult:
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise DataError(f"This is not a saved svdash fit. {_REMEDY}")
    if saved.get("format_version") not in range(1, FORMAT_VERSION + 1):
        raise DataError(
            f"This fit has format version {shown(saved.get('format_version'))}, and this release reads "
            f"versions up to {FORMAT_VERSION}. Upgrade svdash."
        )
    try:
        result = _checked(saved)
        # Fail now, not on the page, if a figure that the text or the priors need is missing.
        result.summary(), result.findings
        if result.sampling:
            number("sample_volatility", result.sampling.sample_volatility, 1e-100, 1e100)
    except SVError as error:
        raise DataError(f"This saved fit is damaged: {error} {_REMEDY}") from None
    except (KeyError, TypeError, AttributeError, ArithmeticError) as error:
        lacking = (
            f"it lacks {shown(error.args[0])}"
            if isinstance(error, KeyError)
            else "a field has the wrong form"
        )
        raise DataError(f"This saved fit is damaged: {lacking}. {_REMEDY}") from None
    return result


def fit_from_json(content: str | bytes) -> FitResult:
    if len(content) > MAX_SAVED_BYTES:
        raise DataError(f"This file is far too large to be a saved fit. {_REMEDY}")
    try:
        saved = json.loads(content)
    except (ValueError, RecursionError):
        raise DataError(f"This is not JSON, so it is not a saved fit. {_REMEDY}") from None
    return fit_from_dict(saved)


def save_fit(result: FitResult, path: str | os.PathLike[str]) -> None:
    """Write a fit as JSON, which `load_fit`, the page and every later release open.

    Parameters
    ----------
    result
        What `fit` returned. The file holds all of it, but not the returns.
    path
        The file to write. One that exists is replaced.

    >>> import pathlib, tempfile
    >>> import sv_core as sv
    >>> result = sv.fit(sv.load_sample("nasdaq").returns, bootstrap=0)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     sv.save_fit(result, pathlib.Path(folder, "fit.json"))
    """
    write_text(Path(path), fit_to_json(result))


def load_fit(path: str | os.PathLike[str]) -> FitResult:
    """Open a fit that `save_fit`, `svdash fit --json` or the page saved, in this release or an earlier one.

    Parameters
    ----------
    path
        The JSON file.

    Returns
    -------
    FitResult
        The fit as it was saved. A damaged file raises `DataError`.

    >>> import pathlib, tempfile
    >>> import sv_core as sv
    >>> result = sv.fit(sv.load_sample("nasdaq").returns, bootstrap=0)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     sv.save_fit(result, pathlib.Path(folder, "fit.json"))
    ...     sv.load_fit(pathlib.Path(folder, "fit.json")).params == result.params
    True
    """
    try:
        with Path(path).open("rb") as file:
            return fit_from_json(file.read(MAX_SAVED_BYTES + 1))
    except OSError as error:
        raise DataError(f"Cannot open {path}: {error.strerror}. Check the path.") from None


def _text(value: Any) -> str:
    if not isinstance(value, str) or len(value) > 2000:
        raise DataError(f"{shown(value)} stands where a short text belongs.")
    return value


def _checked(saved: dict[str, Any]) -> FitResult:
    rows, data, options = saved["table"], saved["data"], FitOptions.from_dict(saved["options"])
    names = FITTED + options.free
    table = {
        name: {column: number(f"{name}'s {column}", rows[name][column]) for column in _NUMBERS}
        | {column: _text(rows[name][column]) for column in ("unit", "note")}
        for name in QUANTITIES
        if name in rows or name in names
    }
    correlation = [[number("A correlation", saved["correlation"][a][b], -1, 1) for b in names] for a in names]
    first, last = (None if data[end] is None else _text(data[end]) for end in ("first_date", "last_date"))
    return FitResult(
        params=Params.from_dict(saved["params"]),
        table=pd.DataFrame.from_dict(table, orient="index"),
        correlation=pd.DataFrame(correlation, names, names),
        warnings=[_text(warning) for warning in saved["warnings"][:100]],
        grade=one_of("grade", saved["grade"], HEADLINES),
        converged=flag("converged", saved["converged"]),
        uncertainty=one_of("uncertainty", saved["uncertainty"], ("asymptotic", "bootstrap", "posterior")),
        criterion=number("criterion", saved["criterion"]),
        details={_text(name): number(name, value) for name, value in saved["details"].items()},
        options=options,
        data=DataStamp(
            _text(data["fingerprint"]), whole_number("count", data["count"]), first, last, _text(data["name"])
        ),
        version=_text(saved["version"]),
        draws=_draws(saved["draws"], names + ("shock_dof",) * ("shock_dof" in table))
        if saved["uncertainty"] == "posterior"
        else None,
    )


def _draws(columns: dict[str, list[float]], names: tuple[str, ...]) -> pd.DataFrame:
    try:
        draws = pd.DataFrame({name: np.array(columns[name], dtype=np.float64) for name in names})
    except (ValueError, OverflowError):
        raise DataError("the draws are not columns of numbers of one length.") from None
    whole_number("The number of draws", len(draws), 1, _MOST_DRAWS)
    for name in names:
        for end in (draws[name].min(skipna=False), draws[name].max(skipna=False)):
            QUANTITIES[name].constraint.checked(f"A draw of {name}", end)
    number("A draw of nu", draws.filter(like="nu").to_numpy().min(), 2.001)
    if "rho_xz" in draws:
        number("A draw of rho_xy² + rho_xz²", (draws["rho_xy"] ** 2 + draws["rho_xz"] ** 2).max(), 0, 1)
    return draws
