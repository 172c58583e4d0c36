"""Putting a series or a part of it into use."""

from collections.abc import Mapping
from typing import Any

from sv_core.arrays import fingerprint
from sv_core.data.intake import observe
from sv_core.data.series import account
from sv_core.errors import DataError
from sv_core.model.catalogue import PAPER_SPAN

from ..layouts.data_card import data_charts, data_line, data_summary
from ..layouts.units import period_name
from ..service.inputs import mapping
from ..service.series import Series, sample_data, series_from
from .question import Answer, Question


def _doubts(series: Series, notes: list[str]) -> list[str]:
    """What the core would warn of at each call. The page says it once, with the data."""
    findings = {
        str(note).partition(":")[0] for note in notes
    }  # the reader's note lists the whole file's cases
    try:
        return [doubt for doubt in observe(series).doubts if doubt.partition(":")[0] not in findings]
    except DataError as error:
        return [str(error)]


def is_papers_sample(source: Mapping[str, Any], series: Series) -> bool:
    ends = series.returns.index[[0, -1]]
    return source.get("sample") == "sp500" and [f"{day:%Y-%m}" for day in ends] == [
        end[:7] for end in PAPER_SPAN
    ]


def select(question: Question) -> Answer:
    request = question.request
    source, span = mapping("series", request.get("source")), request.get("span")
    whole = series_from(source | {"closes_only": False}, span)
    series = series_from(source, span) if source.get("closes_only") else whole
    returns, built_in = series.returns, "sample" in source
    reading = (
        account(sample_data(source["sample"])) if built_in else mapping("reading", request.get("reading"))
    )
    reading = reading | {"notes": [*reading["notes"], *_doubts(series, reading["notes"])]}
    selection = {
        "source": question.context.reference(source),
        "span": span,
        "name": reading["title"],
        "notes": reading["notes"],
        "count": len(returns),
        "fingerprint": fingerprint(series.values),
        "periods_per_year": series.periods_per_year,
        "period": period_name(series.periods_per_year),
        "measures": series.measures,
        "false_prints": series.false_prints,
        "measures_held": whole.measures,
        "is_paper": is_papers_sample(source, series),
    }
    props = {
        "data-line.children": data_line(reading, returns, not built_in),
        "data-summary.children": data_summary(reading, series),
    }
    return Answer(props, {"selection": selection})


def charts(question: Question) -> Answer:
    return Answer({"data-charts.children": data_charts(question.series.returns)})
