"""The result of Fit as a whole: on short files, with further options, and while the series changes."""

import json

from support.dashboard import bar_file, price_file
from sv_core.export.saved_fit import fit_from_json
from svdash.launcher import main


def test_a_year_gets_a_calm_answer_that_equals_the_commands(dash, tmp_path, capsys):
    (path := tmp_path / "one year.csv").write_bytes(bar_file(days=250))
    dash.upload(path.read_bytes(), path.name)
    dash.expect("#data-line").to_contain_text("250 returns")
    dash.fit()
    assert main(["report", str(path), "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    medians = [f"{report['outlook'][span]['median']:.1%}" for span in ("week", "month", "year")]
    (risk,) = [row["value_at_risk"] for row in report["risk"] if (row["horizon"], row["level"]) == (1, 0.99)]
    dash.expect("#forecast-line b >> nth=1").to_have_text(f"{risk:.2%}")
    dash.page.click("#to-forecast")
    dash.expect("#volatility-answer strong").to_contain_text(medians)
    dash.go_to("curves")

    dash.expect("#fit-status").to_have_text("Done.")
    dash.expect("#panel-curves .message.problem:visible").to_have_count(0)
    dash.expect("#fit-card").to_contain_text("need 500 returns, and this series has 250")
    dash.expect("#fit-findings .open-questions").to_contain_text("How long the slow swings last (about")
    slow = dash.page.locator("#fit-table tr", has_text="Slow time scale")
    assert "too short to tell" in slow.inner_text() and slow.locator("strong").count() == 0
    for title in dash.page.locator(
        "#fit-findings h2, .chart.main h2, #fit-table h2, #fit-card > * > h2, #posterior-card h2"
    ).all():
        assert "one year" in title.inner_text()
    with dash.page.expect_download() as pending:
        dash.page.click("#download-html")
    assert pending.value.suggested_filename.startswith("svdash-report-one-year")


def test_sixty_returns_are_fitted_and_fewer_are_refused_before_the_press(dash):
    for frequency in ("B", "W", "ME"):
        dash.upload(price_file(days=59, frequency=frequency), f"{frequency}59.csv")
        dash.expect("#too-short").to_contain_text("Fit needs 60 returns, and these data have 59")
        dash.page.click("#fit-button")
        dash.idle()
        dash.expect("#fit-status[data-tone=caution]").to_contain_text("Fit needs 60 returns")
        dash.upload(price_file(days=60, frequency=frequency), f"{frequency}60.csv")
        dash.expect("#data-line").to_contain_text("60 returns")
        dash.expect("#fit-status").to_be_empty()
        dash.fit()
        dash.expect("#forecast-line b >> nth=1").to_contain_text("%")
        for curve in ("leverage", "acf"):
            assert (
                len(dash.trace(curve, "Fit (Bayesian), typical")["y"])
                == len(dash.trace(curve, "Data")["y"])
                >= 24
            )


def test_freed_parameters_and_dates_left_out_reach_every_card_and_the_link(visit):
    dash = visit("?sample=nasdaq")
    dash.type("span-first", "2015")
    dash.expect("#data-line").to_contain_text("2015-01")
    dash.unfold("fit-options")
    dash.page.click("#option-free_nu_z button")
    dash.page.click("#option-free_rho_xz button")
    dash.fit(bootstrap=0, leave_out="2015-08-20 to 2015-08-31, 2018-02-02 to 2018-02-09")
    dash.page.click("#fit-table [data-action=setBeside]:has-text('Bayesian')")
    assert fit_from_json(dash.download("#download-posterior-json")).options.free == ("nu_z", "rho_xz")
    dash.expect("#fit-findings h2").to_contain_text("without 2015-08-20 to 2015-08-31 and 2018-02-02")
    dash.expect("#fit-table thead td:has-text('without 2015-08-20')").to_have_count(2)
    dash.expect("#fit-table tbody th:has-text('ρXZ')").to_have_count(1)
    dash.unfold("posterior-fold")
    dash.trace("posterior-nu_z", "Posterior")
    table = dash.page.text_content("#fit-table")
    dash.until(lambda: "fit_free_rho_xz=on" in dash.page.url, "the link")
    other = visit(dash.page.url.removeprefix(dash.url))
    other.page.click("#fit-table [data-action=setBeside]:has-text('Bayesian')")
    other.expect("#fit-table").to_have_text(table)
    dash.page.reload()
    dash.loaded().expect("#fit-table").to_have_text(table)


def test_a_fit_that_outlasts_its_series_says_whose_it_is(dash):
    dash.upload(price_file(7, 3000), "first.csv")
    dash.expect("#data-line").to_contain_text("3,000")
    dash.start_fit(bootstrap=300)
    dash.expect("#fit-status").to_contain_text("of 300")
    dash.choose("data-pick", "NASDAQ, 1999–2018")
    dash.expect("#fit-status").to_contain_text("Still working on first.csv")
    dash.expect("#fit-findings").to_be_hidden()
    dash.expect("#fit-status").to_contain_text("Done for first.csv")
    dash.expect("#fit-awaited").to_be_visible()
    dash.choose("data-pick", "first.csv")
    dash.expect("#fit-series").to_contain_text("first.csv")
    dash.expect("#fit-status").to_be_empty()
    dash.trace("acf", "Fit (GMM)")
