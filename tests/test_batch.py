import csv
import io
import os
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest

import sv_core as sv
from support.tools import compile_latex
from sv_core.estimation.reading.windows import window_words
from sv_core.estimation.windows import window_slices
from sv_core.export.fit_table import many_latex
from sv_core.model.catalogue import TABLE_1
from sv_core.parallel import as_finished

HOSTILE = r"=Zamknięcie \input{x} <b>"


def path(seed, days=1500):
    returns = sv.simulate(TABLE_1, days, seed)["return"].to_numpy()
    return pd.Series(returns, pd.bdate_range("2001-01-01", periods=days))


@pytest.fixture(scope="module")
def fits():
    series = {"A": path(0), "short": path(1, 100), HOSTILE: path(2), "text": "abc", "nothing": None}
    return sv.fit_many(series, bootstrap=20, seed=3, processes=1)


def test_each_row_is_the_single_fit_and_a_bad_series_stops_nothing(fits):
    assert list(fits.table.index) == ["A", "short", HOSTILE, "text", "nothing"]
    single = sv.fit(path(2), bootstrap=20, seed=3)
    assert fits[HOSTILE].table.equals(single.table)
    row = fits.table.loc[HOSTILE]
    assert list(row[["tau_y", "tau_y_lower", "tau_y_upper"]]) == list(
        single.table.loc["tau_y", ["estimate", "lower", "upper"]]
    )
    assert (row["verdict"], row["returns"], row["first_date"]) == (single.verdict, 1500, "2001-01-01")
    assert list(fits.reasons) == ["short", "text", "nothing"]
    assert "at least 500 returns" in fits.table.loc["short", "verdict"]
    assert not fits.table.loc["short", "trustworthy"]
    with pytest.raises(sv.DataError, match="at least 500"):
        fits["short"]


def test_names_stay_text_in_every_form(fits):
    rows = list(csv.DictReader(io.StringIO(fits.to_csv())))
    assert rows[2]["series"] == "'" + HOSTILE
    assert float(rows[2]["rho_xy"]) == fits[HOSTILE].params.rho_xy
    assert "<b>" not in fits._repr_html_()
    assert r"\input" not in fits.to_latex()
    assert "nan" not in (fits.summary() + fits.to_latex() + fits.to_csv()).lower().replace("dominan", "")


@pytest.mark.slow
def test_a_long_table_compiles_within_its_pages(fits, tmp_path):
    log = compile_latex(many_latex(pd.concat([fits.table] * 100)), tmp_path)
    assert "Float too large" not in log


def test_a_stock_that_loses_its_mondays_beside_a_coin_is_told_the_remedy():
    days = pd.date_range("2001-01-01", periods=1500, name="Date")
    prices = pd.DataFrame(
        {name: 50 * np.exp(path(seed).to_numpy().cumsum()) for seed, name in enumerate("CS")}, days
    )
    prices.loc[days.day_of_week > 4, "S"] = np.nan
    with pytest.warns(sv.SVWarning, match="^S: Its column has 214 gaps.*read_all"):
        fits = sv.fit_many(np.log(prices).diff(), bootstrap=0, processes=1)
    assert "read_all" in fits.table["verdict"]["S"] and "read_all" not in fits.table["verdict"]["C"]
    assert fits["S"].grade != "sound" and fits.summary().count("read_all") == 1
    whole = sv.fit_many(sv.read_all(prices), bootstrap=0, processes=1)
    assert whole["S"].data.count == prices["S"].count() - 1 == fits["S"].data.count + 214


def test_a_wide_frame_drops_empty_cells_and_a_list_keeps_every_series():
    frame = pd.DataFrame({"old": path(0), "young": path(1)[600:], "holiday": path(2).drop("2003-01-01")})
    with pytest.warns(sv.SVWarning, match="^holiday: Its column has 1 gap "):
        wide = sv.fit_many(frame.rename_axis("Date").reset_index(), bootstrap=0, processes=1)
    assert wide.table["returns"].to_dict() == {"old": 1500, "young": 900, "holiday": 1499}
    assert wide["young"].params == sv.fit(path(1)[600:], bootstrap=0).params
    assert "1 of the columns, first 'holiday'" in wide.notes[0]
    weekly = pd.DataFrame(
        {"Week": pd.date_range("1990", periods=1500, freq="W").astype(str), "r": path(0).values}
    )
    [only] = sv.fit_many(weekly, bootstrap=0, processes=1).results.values()
    assert only.options.periods_per_year == 52
    listed = sv.fit_many([frame["old"], frame["old"], path(3).to_numpy()], bootstrap=0, processes=1)
    assert list(listed.table.index) == ["old", "old (2)", "Series 3"]


@pytest.mark.parametrize(
    ("series", "options", "words"),
    [
        ({}, {}, "no series"),
        (np.zeros(600), {}, "use fit"),
        ([0.01] * 600, {}, "Use fit"),
        ({"a": []}, {"method": "magic"}, "method"),
        ({"a": []}, {"bootsrap": 0}, "bootsrap"),
        ({"a": []}, {"processes": 0}, "processes"),
    ],
)
def test_a_wrong_call_is_refused_once(series, options, words):
    with pytest.raises(sv.SVError, match=words):
        sv.fit_many(series, **options)


def test_doubts_name_their_series_and_progress_counts():
    fractions = []
    with pytest.warns(sv.SVWarning, match="^percent: .*percent"):
        sv.fit_many(
            {"fine": path(0), "percent": 100 * path(1)},
            bootstrap=0,
            processes=1,
            progress=lambda fraction, message: fractions.append(fraction),
        )
    assert fractions == [0, 0.5, 1]


def test_windows_are_the_fits_of_their_dates():
    data = sv.load_sample("nasdaq")
    fits = sv.fit_windows(data, years=8, step_years=6, bootstrap=0, processes=1)
    assert list(fits.table["returns"]) == [2000] * 3
    assert fits.table["last_date"].iloc[-1] == data.last_date
    for name, result in fits.results.items():
        assert result.params == sv.fit(data.between(*name.split(" to ")), bootstrap=0).params
    assert "share 25% of their returns" in " ".join(fits.notes)
    assert "first 30 returns" in fits.notes[-1]
    undated = sv.fit_windows(path(0).to_numpy(), years=3, bootstrap=0, processes=1)
    assert list(undated.table.index) == ["returns 1 to 750", "returns 751 to 1,500"]


def test_the_words_follow_the_intervals(fits):
    table = fits.table.loc[["A"]].assign(
        tau_y_lower=0.05, tau_y_upper=0.15, tau_z_lower=0.1, tau_z_upper=9.0, nu_lower=5.0, nu_upper=5.0
    )
    _, measured, vague, *_ = window_words(table, 6)
    assert "a factor of 3 for τ_Y" in measured
    assert "τ_Z" in vague
    assert "ν" not in measured + vague


@pytest.mark.parametrize(
    ("years", "step", "words"),
    [(1, None, "at least 2 years"), (30, None, "only 5,000"), (4, 0.001, "1,000 windows")],
)
def test_impossible_windows_are_refused(years, step, words):
    with pytest.raises(sv.ParameterError, match=words):
        window_slices(5000, 250, years, step)


@pytest.mark.slow
def test_work_that_kills_a_helper_is_done_here(tmp_path):
    parent, died = os.getpid(), tmp_path / "died"

    def work(item):
        if os.getpid() != parent:
            died.touch()
            os._exit(1)
        deadline = time.monotonic() + 60
        while not died.exists() and time.monotonic() < deadline:
            time.sleep(0.05)
        return 2 * item

    assert sorted(as_finished(work, [1, 2, 3], 2)) == [(0, 2), (1, 4), (2, 6)]
    assert died.exists()


SCRIPT = """
import os, time
import sv_core as sv
from sv_core import batch
from sv_core.model.catalogue import TABLE_1

print("once")
series = [sv.simulate(TABLE_1, 1500, seed)["return"] for seed in range(3)]
alone = sv.fit_many(series, bootstrap=20, processes=1)
fit, here = batch.fit, []

def slow_here(*arguments, **options):
    here.append(1)
    while not os.path.exists("helped"):
        time.sleep(0.05)
    return fit(*arguments, **options)

class Marked(list):
    def __reduce__(self):
        open("helped", "w").close()
        return list, (list(self),)

batch.fit = slow_here
spread = sv.fit_many([Marked(one) for one in series], bootstrap=20, processes=2)
print(len(here) < 3, spread.table.set_axis(alone.table.index).equals(alone.table))
"""


@pytest.mark.slow
def test_helpers_give_the_same_results_from_a_script_without_a_main_guard(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    run = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, timeout=300
    )
    assert (run.stdout.split(), run.stderr) == (["once", "True", "True"], "")


def test_short_windows_take_the_bayesian_fit_and_print_no_estimate_that_rests_on_the_prior():
    fits = sv.fit_windows(path(0)[:130], 0.25, method="bayes", free=("nu_z", "rho_xz"), processes=1)
    assert fits.table["returns"].tolist() == [62, 62]
    name, first = next(iter(fits.results.items()))
    assert fits.table["rho_xz"][name] == first.params.rho_xz and fits.table["nu_z_lower"].notna().all()
    assert (
        {*fits.table["unsettled"][name].split()}
        == {row for row in fits.table if first.support.get(row) == "prior"}
        >= {"tau_z"}
    )
    assert "? [" in fits.summary() and f" {first.params.tau_z:.3g} [" not in fits.summary()
    assert "& ? &" in fits.to_latex() and r"\rho_{XZ}" in fits.to_latex()


def test_a_range_is_left_out_of_the_series_that_have_it():
    ranges = [("1990-01-01", "1990-02-01"), ("2001-03-01", "2001-03-09")]
    series = {"early": path(0), "late": path(1)[600:], "undated": path(2).to_numpy()}
    fits = sv.fit_many(series, leave_out=ranges, bootstrap=0, processes=1)
    assert fits["early"].params == sv.fit(path(0), leave_out=ranges[1:], bootstrap=0).params
    assert fits["late"].options.leave_out == fits["undated"].options.leave_out == ()
    assert fits.notes == ["No fit has returns from 1990-01-01 to 1990-02-01 to leave out."]
