"""Links and downloads."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np

import sv_core as sv
from support.dashboard import Dashboard, price_file
from sv_core.export.saved_fit import fit_from_json
from sv_core.export.tables import table_latex
from sv_core.model.catalogue import TABLE_1

HOSTILE = "=1+1 <img src=x onerror=alert(1)> \\input{x}.csv"


def test_a_link_reproduces_the_screen(visit):
    dash = visit(permissions=["clipboard-read", "clipboard-write"])
    dash.choose("data-pick", "NASDAQ, 1999–2018")
    dash.type("span-last", "2010")
    dash.page.wait_for_url("**to=2010*")
    dash.type("value-nu", 5.5)
    dash.page.wait_for_url("**nu=5.5*")
    dash.overlay("Published leverage")
    dash.page.click("#pin")
    dash.type("value-tau_y", 0.2)
    dash.page.wait_for_url("**tau_y=0.2*")
    dash.page.click("#copy-link")
    dash.expect("#notice").to_have_text("Link copied.")
    link = dash.page.evaluate("navigator.clipboard.readText()")
    dash.trace("leverage", "Pinned")

    other = visit(link.removeprefix(dash.url))
    for name, trace in dash.traces("leverage").items():
        other.shows("leverage", name, trace["y"])
    assert other.page.url == link


def test_a_link_of_the_first_release_still_opens(visit):
    dash = visit(
        "?v=1&sample=sp500&from=1980&view=map&lesson=gmm&y_inf=0.12&map-y=nu&pin=1&pin_nu=5&overlays=parts,band"
    )
    dash.expect("#lesson h2").to_contain_text("What GMM does")
    dash.expect("#data-line").to_contain_text("1980-01-02 to 2015-12-31")
    assert (dash.trace("map", "Sliders")["x"], dash.trace("map", "Sliders")["y"]) == ([0.12], [4.15])
    dash.expect("#notice-bar").to_be_hidden()


def test_a_bad_link_falls_back_and_says_so(visit):
    dash = visit("?nu=abc&tau_y=-1&y_inf=0.12&rho_xz=-0.9&view=<b>&sample=x&from=soon&constructor=1")
    dash.expect("#notice").to_contain_text(
        "(sample, view, tau_y, nu, rho_xz, rho_yz, constructor, the dates)"
    )
    dash.shows_model(replace(TABLE_1, y_inf=0.12))


def test_every_download(visit, tmp_path):
    dash, content = visit(), price_file()
    dash.upload(content, HOSTILE)
    dash.expect("#data-line").to_contain_text("1,500")
    dash.fit(bootstrap=20)
    saved = dash.download("#download-json")
    result, returns = fit_from_json(saved), sv.read_series(content).returns
    assert result.data.name == HOSTILE

    table = dash.download_table("#download-csv")
    assert np.allclose(table["estimate"], result.table["estimate"])
    assert set(table["series"]) == {"'" + HOSTILE}
    assert dash.download("#download-tex").decode() == table_latex(result)
    dash.page.click("#reset")
    dash.unfold("explore")
    curves = dash.download_table("#download-curves")
    assert np.allclose(curves["acf_data"], sv.sample_curves(returns)["acf"])
    assert np.allclose(curves["acf_fit"], sv.volatility_acf(result.params, curves["lag_years"]))
    assert np.allclose(curves["leverage_model"], sv.leverage(TABLE_1, curves["lag_years"]))
    assert dash.download("[data-value='leverage.png']").startswith(b"\x89PNG")
    assert "Lag (days)" in ElementTree.fromstring(dash.download("[data-value='acf.svg']")).itertext()

    (tmp_path / "report.html").write_bytes(dash.download("#download-html"))
    report = Dashboard(dash.page.context.new_page(), (tmp_path / "report.html").as_uri())
    report.page.goto(report.url)
    report.expect("h1").to_contain_text(HOSTILE)
    report.expect("body").to_contain_text(result.verdict)
    report.shows_model(result.params, "Fit (GMM)")
    report.expect(".findings").to_contain_text(result.findings[0])
    report.expect("body").to_contain_text("These figures follow the Bayesian fit")
    report.expect("img").to_have_count(0)
    assert report.complaints == []
    assert [r.url for r in report.requests if not r.url.startswith(("data:", "blob:"))] == [report.url]

    other = visit()
    other.upload(b"{}", "fit.json", "open-fit")
    other.expect("#notice").to_contain_text("not a saved svdash fit")
    other.upload(saved, "fit.json", "open-fit")
    other.expect("#fit-verdict").to_contain_text(f"This fit is of {HOSTILE}")
    other.expect("#fit-verdict").to_contain_text("Upload its file")
    other.upload(content)
    other.shows_model(result.params, "Fit (GMM)")
    assert other.download("#download-json") == saved
