"""The Volatility tab: the answer, whose it is, the risk, and the files to take away."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import sv_core as sv
from support.dashboard import bar_file
from sv_core.forecasting.summary import summarise_volatility
from sv_core.model.catalogue import TABLE_1


def test_it_follows_the_sliders_or_the_fit(visit, paper_returns):
    dash = visit("?view=volatility&from=2003&volatility-source=sliders")
    returns = paper_returns["2003":]
    p = replace(TABLE_1, mu=250 * returns.mean())
    dash.shows("volatility", "Slow, Z", 100 * sv.filter_volatility(p, returns)["z"])
    dash.shows("forecast", "Expected", 100 * sv.forecast_volatility(p, returns)["expected"])
    dash.expect("#volatility-risk table >> nth=0").to_contain_text(
        f"{sv.value_at_risk(p, returns)['expected_shortfall'].iloc[-1]:.2%}"
    )
    dash.expect("#volatility-answer").to_contain_text("follow the sliders")
    dash.trace("quantiles", "Residuals")
    dash.trace("residual-acf", "Squared residuals")
    before = dash.sliders()
    dash.page.click("#volatility-source button")  # and the Bayesian fit starts by itself
    dash.expect(".sliders").to_be_hidden()
    dash.expect("#option-method").to_be_hidden()
    dash.expect("#volatility-answer").to_contain_text("follow the Bayesian fit")
    dash.expect("#volatility-risk").to_contain_text("carry the uncertainty of the parameters")
    fitted = dash.forecast_fit()
    assert dash.sliders() == before and dash.call("fit/fits.js", "shownFit") is None
    dash.shows("volatility", "Fast, Y", 100 * sv.filter_volatility(fitted, returns)["y"])
    dash.shows("forecast", "Expected", 100 * sv.forecast_volatility(fitted, returns)["expected"])


def test_it_opens_with_the_answer_and_gives_it_as_files(visit):
    dash = visit("?view=volatility&sample=nasdaq&from=2015&risk-level=97.5&volatility-source=sliders")
    data = sv.load_sample("nasdaq").between("2015")
    p = replace(TABLE_1, mu=250 * data.returns.mean())
    filtered, summary = sv.filter_volatility(p, data), summarise_volatility(p, data)
    now, *ahead = (f"{value:.1%}" for value in (summary.now.value, *summary.ahead["median"]))
    dash.expect("#volatility-answer").to_contain_text(f"On 31 December 2018 the volatility was {now} a year")
    dash.expect("#volatility-answer").to_contain_text("highs and lows")
    dash.expect("#volatility-answer strong").to_have_text([now, *ahead])
    calmer = np.mean(filtered["variance"] < summary.now.value**2 / 250)
    dash.expect("#volatility-answer").to_contain_text(f"higher than on {int(100 * calmer)}% of the days")
    for card in dash.page.locator("#panel-volatility .card").all():
        assert "NASDAQ" in card.text_content()
    assert dash.page.locator("#volatility-answer").bounding_box()["y"] < 400

    expected = dash.trace("forecast", "Expected")
    assert expected["x"][:5] == ["2019-01-01", "2019-01-02", "2019-01-03", "2019-01-04", "2019-01-07"]
    dash.page.locator("#graph-volatility").scroll_into_view_if_needed()
    dash.page.evaluate(
        "id => Plotly.Fx.hover(document.querySelector(id), [{curveNumber: 4, pointNumber: 0}])",
        "#graph-volatility .js-plotly-plot",
    )
    dash.expect("#graph-volatility .hovertext").to_contain_text(
        f"2 Jan 2015{filtered['volatility'].iloc[0]:.1%}"
    )

    dash.type("risk-horizon", 5)
    risk = sv.value_at_risk(p, data, (1, 5), 0.975)
    dash.expect("#volatility-risk").to_contain_text("Risk as of 31 December 2018")
    dash.expect("#volatility-risk tbody tr >> nth=1").to_contain_text(
        f"5 days97.5%{risk['value_at_risk'][1]:.2%}"
    )
    dash.page.wait_for_url("**risk-horizon=5*")

    table = dash.download_table("#download-risk")
    assert list(table["as_of"]) == ["2018-12-31"] * 3
    wanted = pd.concat([risk, sv.calibrated_risk(p, data, 0.975)])[risk.columns]
    np.testing.assert_allclose(table[risk.columns], wanted, rtol=1e-5)
    assert list(table["calibrated"]) == [False, False, True]
    dash.expect("#volatility-risk table:visible").to_have_count(1)
    dash.expect("#volatility-risk details").to_contain_text(f"{wanted['value_at_risk'].iloc[-1]:.2%}")
    path = dash.download_table("#download-volatility").set_index("date")
    np.testing.assert_allclose(path.loc["2015-01-02":, "volatility"], filtered["volatility"], rtol=1e-5)
    smoothed = sv.smooth_volatility(p, data)
    np.testing.assert_allclose(path["smoothed_z"], smoothed["z"], rtol=1e-5)
    dash.page.get_by_role("button", name="In hindsight").click()
    dash.shows("volatility", "Fast, Y", 100 * smoothed["y"])
    forecast = dash.download_table("#download-forecast")
    assert list(forecast["date"]) == expected["x"]
    np.testing.assert_allclose(forecast["q95"], sv.forecast_volatility(p, data)["q95"], rtol=1e-5)

    dash.type("risk-level", 150)
    dash.expect("#volatility-problem").to_contain_text("between 50 and 99.9")


def medians(summary):
    return [f"{value:.1%}" for value in (summary.now.value, *summary.ahead["median"])]


def test_a_what_if_shows_the_forecast_and_the_risk_before_and_after(visit):
    dash = visit("?view=volatility&sample=nasdaq&from=2015&what-if=-5&volatility-source=sliders")
    data = sv.load_sample("nasdaq").between("2015")
    p = replace(TABLE_1, mu=250 * data.returns.mean())
    before, after = (summarise_volatility(p, data, after=moves) for moves in ([], [-0.05]))
    dash.expect("#volatility-answer strong").to_have_text(medians(after))
    dash.expect("#volatility-answer .before").to_contain_text(medians(before))
    dash.expect("#volatility-risk").to_contain_text(
        f"{after.risk['value_at_risk'][1]:.2%} before {before.risk['value_at_risk'][1]:.2%}"
    )
    dash.shows("forecast", "Median", 100 * sv.forecast_volatility(p, data, after=[-0.05])["q50"])
    dash.shows("forecast", "Before", 100 * sv.forecast_volatility(p, data)["q50"])
    curve, [dot] = dash.trace("news", "After that return"), dash.trace("news", "What if")["y"]
    assert np.interp(-5, curve["x"], curve["y"]) == pytest.approx(dot, rel=0.002)
    forecast = dash.download_table("#download-forecast")
    assert (forecast["date"][0], forecast["after"][0]) == ("2019-01-02", -0.05)
    dash.type("what-if", -500)
    dash.expect("#volatility-problem").to_contain_text("between -99 and 99")


def test_the_sliders_start_from_a_short_fit_and_keep_its_figures_beside(dash):
    dash.upload(bar_file(days=60))
    dash.expect("#data-line").to_contain_text("60 returns")
    dash.fit()
    dash.go_to("volatility")
    dash.expect("#volatility-answer").to_contain_text("follow the Bayesian fit")
    figures = dash.page.locator("#volatility-answer strong").all_text_contents()
    fitted = np.array(dash.trace("forecast", "Median")["y"])

    dash.page.click("#volatility-source button")
    dash.expect("#volatility-answer .fit").to_contain_text(figures)
    dash.idle()
    held = []
    dash.page.route("**/api/ask/volatility", lambda route: held.append(route))
    dash.page.press("#slider-tau_y [role=slider]", "ArrowRight")
    dash.until(lambda: dash.trace("forecast", "Median")["y"] != list(fitted), "a draft")
    draft = dash.trace("forecast", "Median")["y"]
    np.testing.assert_allclose(draft, fitted, rtol=0.03)
    dash.until(lambda: held, "the whole question")
    dash.page.unroute("**/api/ask/volatility")
    dash.idle()
    dash.shows("forecast", "Fit", fitted)
    np.testing.assert_allclose(dash.trace("forecast", "Median")["y"], draft, rtol=0.02)
    dash.expect("#volatility-answer").to_contain_text("follow the sliders")


def test_the_simulator_keeps_a_fits_random_numbers_and_recovers_its_path(visit):
    dash = visit("?v=1&view=simulator&sample=nasdaq&from=2016&fit=bayes")
    dash.expect("#simulator-content").to_contain_text("Simulated from the Bayesian fit")
    fit = dash.fit_in_force()
    returns = sv.simulate(fit.params, fit.data.count, periods_per_year=fit.options.periods_per_year)["return"]
    dash.shows("simulated-returns", "Return", 100 * returns)
    smoothed = sv.smooth_volatility(fit.params, returns[:750], periods_per_year=fit.options.periods_per_year)
    dash.shows("recovery", "In hindsight", 100 * smoothed["volatility"])
    dash.type("value-tau_y", round(2 * fit.params.tau_y, 4))
    dash.expect("#simulator-content").to_contain_text("The fit's path: volatility")
    dash.until(
        lambda: (
            dash.trace("simulated-returns", "Return")["y"][9] != pytest.approx(100 * returns[9], rel=1e-4)
        ),
        "a new path",
    )
    assert np.corrcoef(dash.trace("simulated-returns", "Return")["y"], returns)[0, 1] > 0.9


def test_a_break_is_named_with_the_risk_if_it_lasts(visit):
    returns = np.r_[sv.simulate(TABLE_1, 999)["return"], -0.4]
    dates = pd.bdate_range(end="2015-01-15", periods=1001, name="Date")
    dash = visit("?view=volatility&volatility-source=sliders")
    dash.upload(pd.DataFrame({"Close": 100 * np.exp(np.r_[0, returns].cumsum())}, dates).to_csv().encode())
    dash.expect("#volatility-answer .problem").to_contain_text("2015-01-15")
    dash.expect("#volatility-risk").to_contain_text("If the move was not a one-off")
    table = dash.download_table("#download-risk")
    lasting, one_off = (
        table[table["move"] == move]["value_at_risk"].to_numpy() for move in ("lasting", "one-off")
    )
    assert (lasting > one_off).all()


@pytest.mark.parametrize(
    ("dates", "words"),
    [
        (pd.date_range(end="2020-02-29", periods=601, freq="ME"), "On 29 February 2020"),
        (None, "At return 600"),
    ],
    ids=["monthly", "undated"],
)
def test_other_calendars(visit, dates, words):
    returns = sv.simulate(TABLE_1, 601, periods_per_year=250 if dates is None else 12)["return"].to_numpy()
    table = pd.DataFrame({"Close": 100 * np.exp(returns.cumsum())}, dates).rename_axis("Date")
    dash = visit("?view=volatility&volatility-source=sliders")
    dash.upload(table.to_csv(index=dates is not None).encode())
    dash.expect("#volatility-answer").to_contain_text(words)
    first = [601, 602] if dates is None else ["2020-03-31", "2020-04-30"]
    dash.until(lambda: dash.trace("forecast", "Expected")["x"][:2] == first, "the periods ahead")
