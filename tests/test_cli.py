import json
import socket
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import sv_core as sv
from harness.bars import simulate_bars
from sv_core.export.saved_fit import fit_from_json
from sv_core.model.catalogue import TABLE_1
from svdash.launcher import main


@pytest.fixture
def prices(tmp_path, simulated):
    dates = pd.date_range("2001-01-01", periods=len(simulated), name="Date")
    path = tmp_path / "prices.csv"
    pd.DataFrame({"Close": 100 * np.exp(simulated.cumsum().to_numpy())}, dates)[::-1].to_csv(path)
    return str(path)


def printed(capsys, *arguments):
    assert main(list(arguments)) == 0
    return capsys.readouterr().out


def test_inspect(capsys, prices):
    account = json.loads(printed(capsys, "inspect", prices, "--json"))
    assert [account[key] for key in ("column", "kind", "n_returns", "periods_per_year")] == [
        "Close",
        "price",
        3999,
        365,
    ]
    assert "Rows used:      4,000" in printed(capsys, "inspect", prices)


def test_fit_prints_what_the_library_gives(capsys, prices):
    flags = ["--fix", "nu=5", "--bootstrap", "20", "--acf-lags", "10:", "--formula", "published"]
    saved = fit_from_json(printed(capsys, "fit", prices, "--json", *flags))
    direct = sv.fit(
        sv.read_series(prices).returns, "gmm", "published", {"nu": 5}, 365, 20, acf_lags=(10, None)
    )
    assert saved.table.equals(direct.table)
    assert direct.summary() in printed(capsys, "fit", prices, *flags)


@pytest.mark.slow
def test_forecast_and_compare(capsys, prices, tmp_path):
    (tmp_path / "fit.json").write_text(
        printed(capsys, "fit", prices, "--json", "--method", "likelihood", "--bootstrap", "0")
    )
    own, saved = (
        json.loads(printed(capsys, "forecast", prices, "--json", *more))
        for more in ([], ["--fit", str(tmp_path / "fit.json")])
    )
    assert own == saved
    assert (len(own["forecast"]), len(own["risk"])) == (250, 4)
    assert "Expected shortfall" in printed(capsys, "forecast", prices)
    assert "TARCH-skew-t" in printed(capsys, "compare", prices)


def test_a_forecast_keeps_a_saved_fits_draws_and_range_constants(capsys, tmp_path):
    file, saved = str(tmp_path / "bars.csv"), str(tmp_path / "fit.json")
    simulate_bars(TABLE_1, 800, night=20)[["High", "Low", "Close"]].to_csv(file)
    data = sv.read_series(file)
    sv.save_fit(sv.fit(data, "bayes"), saved)
    fit = sv.load_fit(saved)
    shown = json.loads(printed(capsys, "forecast", file, "--fit", saved, "--ranges", "--json"))
    assert shown["risk"] == sv.value_at_risk(fit, data).to_dict("records")
    assert shown["risk"] != sv.value_at_risk(fit.params, data).to_dict("records")
    assert shown["warnings"] == fit.warnings
    assert "Add --ranges" in printed(capsys, "forecast", file, "--fit", saved)


def test_a_forecast_can_give_the_pages_figures_and_says_when_it_leaves_the_ranges(capsys, tmp_path):
    file = str(tmp_path / "bars.csv")
    simulate_bars(TABLE_1, 120, night=20)[["High", "Low", "Close"]].to_csv(file)
    data = sv.read_series(file)
    shown = json.loads(printed(capsys, "forecast", file, "--method", "bayes", "--ranges", "--json"))
    assert shown["outlook"] == sv.volatility_outlook(sv.fit(data, "bayes"), data).to_dict("index")
    assert "unused" not in " ".join(shown["warnings"])
    assert "leaves the file's highs and lows unused" in printed(capsys, "forecast", file)


def test_a_forecast_says_when_its_fit_is_of_other_data(capsys, prices, tmp_path):
    saved = str(tmp_path / "fit.json")
    sv.save_fit(sv.fit(sv.read_series(prices).returns[:"2006"], bootstrap=0), saved)
    words = "The fit was made from other data (another series, 2001-01-02 to 2006-12-31)"
    assert words in printed(capsys, "forecast", prices, "--fit", saved)
    assert words in json.loads(printed(capsys, "forecast", prices, "--fit", saved, "--json"))["warnings"][0]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["fit", "absent.csv"], "absent.csv"),
        (["fit", "FILE", "--fix", "nu"], "NAME=VALUE"),
        (["fit", "FILE", "--method", "magic"], "'gmm', 'paper', 'likelihood'"),
        (["inspect", "FILE", "--column", "Volume"], "Close"),
        (["forecast", "FILE", "--fit", "absent.json"], "Cannot open"),
        (["worker"], "REDIS_URL"),
        (["--port", "99999"], "--port"),
    ],
)
def test_mistakes_get_one_plain_line(capsys, prices, monkeypatch, arguments, words):
    monkeypatch.delenv("REDIS_URL", raising=False)
    assert main([prices if word == "FILE" else word for word in arguments]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert words in line


def test_a_port_in_use_is_explained(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["--no-browser", "--port", str(taken.getsockname()[1])]) == 2
    assert "Choose another with --port" in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "absent"),
    [
        (
            "import sv_core as sv; [getattr(sv, name) for name in sv.__all__]",
            {"dash", "flask", "plotly", "arch"},
        ),
        ("import svdash.app", {"numba", "scipy", "arch", "celery"}),
    ],
)
def test_imports_stay_light(code, absent, tmp_path, monkeypatch):
    monkeypatch.delenv("REDIS_URL", raising=False)
    command = [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"]
    loaded = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout.split()
    assert "sv_core" in loaded
    assert not absent.intersection(loaded)


def test_report_gives_the_findings_first_and_both_fits(tmp_path, capsys):
    path = tmp_path / "index.csv"
    sv.load_sample("sp500").returns["2003":].rename("log_return").to_csv(path)
    assert main(["report", str(path), "--json", "--bootstrap", "20"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (list(report["fits"]), report["method"]) == (["gmm", "bayes"], "bayes")
    assert report["findings"] == report["fits"]["bayes"]["findings"]
    assert "GMM matches the two curves of squared returns" in report["comparison"]
    assert main(["report", str(path), "--bootstrap", "0"]) == 0
    text = capsys.readouterr().out
    assert text.index(report["findings"][0]) < text.index("Method bayes") < text.index("Method gmm")


def test_a_doubt_about_the_returns_is_one_plain_line(tmp_path, capsys):
    path = tmp_path / "halted.csv"
    returns = sv.load_sample("sp500").returns["2012":].rename("log_return")
    returns.mask(returns.index > "2015-12-15", 0).to_csv(path)
    assert main(["forecast", str(path)]) == 0
    lines = capsys.readouterr().err.splitlines()
    assert len(lines) == 1
    assert lines[0].startswith("svdash: warning: The last 11 returns, from 2015-12-16 on")


def test_backtest_prints_what_the_library_gives_and_writes_its_forecasts(capsys, prices, tmp_path):
    flags = ["--start", "2011-06", "--horizons", "7", "--csv", str(tmp_path / "out.csv")]
    shown = json.loads(printed(capsys, "backtest", prices, *flags, "--json"))
    test = sv.backtest(sv.read_series(prices), "2011-06", 7)
    assert (shown["headline"], shown["first_date"], shown["horizons"]) == (
        test.headline,
        "2011-06-01",
        [1, 7],
    )
    np.testing.assert_allclose(
        pd.read_csv(tmp_path / "out.csv").iloc[:, 1:], test.by_period().iloc[:, 1:], rtol=1e-5
    )
    assert main(["backtest", prices, "--csv", prices]) == 2
    assert "being read" in capsys.readouterr().err


@pytest.mark.slow
def test_backtest_takes_one_year_with_the_bayesian_fit(capsys, tmp_path):
    sv.load_sample("sp500").returns["2014":"2014"].rename("log_return").to_csv(path := tmp_path / "year.csv")
    assert main(["backtest", str(path)]) == 2
    assert "or the method 'bayes'" in capsys.readouterr().err
    text = printed(capsys, "backtest", str(path), "--method", "bayes")
    assert "come from the Bayesian fit" in text and "TARCH-skew-t are left out" in text
