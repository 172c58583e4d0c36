"""`robustness`: its rule, its refits, and what it says of them."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import sv_core as sv
from sv_core.data.intake import observe, observe_without
from sv_core.exploration.refits import halves, stormiest_month
from sv_core.exploration.robustness import without_dates
from sv_core.exploration.stability import Interval, judged
from svdash import charts


@pytest.fixture(scope="module")
def data():
    return sv.load_sample("nasdaq").between("2017")


@pytest.fixture(scope="module")
def fit(data):
    return sv.fit(data, "bayes", seed=3, leave_out=[("2017-05-17", "2017-05-18")])


def around(value, reach=1.0, told=True, trusted=True):
    return Interval("nu", value, value - reach, value + reach, told, trusted)


def verdicts(checked):
    return {answer.topic: answer.verdict for answer in checked.answers}


@pytest.mark.parametrize(
    ("own", "refit", "verdict"),
    [
        (around(5), around(5.9), "stands"),
        (around(5), around(6.1), "moves"),
        (around(5), around(7, reach=3), "stands"),  # fewer data wander further by chance
        (around(5, told=False), around(5), "untold"),
        (around(5, told=False), around(9), "untold"),
        (around(5), around(5, told=False), "untold"),
        (around(5), around(9, told=False), "moves"),
        (around(5), around(9, trusted=False), "untold"),
        (around(5), around(9, reach=0, told=False), "untold"),
        (around(5, trusted=False), around(5), "untold"),
        (around(5, trusted=False), around(9), "moves"),
    ],
)
def test_the_rule(own, refit, verdict):
    assert judged("tails", {"fit": own, "closes": refit}).verdict == verdict


@pytest.mark.parametrize(("gap", "least", "most"), [(0, 0.002, 0.01), (6, 0.9, 1)])
def test_halves_with_normal_errors_seldom_differ_by_chance_and_do_when_they_should(gap, least, most):
    pairs = np.random.default_rng(0).standard_normal((4000, 2)) + np.array([0, gap])
    changed = [
        judged(
            "tails",
            {"fit": around((a + b) / 2), "first_half": around(a, 1.96), "second_half": around(b, 1.96)},
        ).verdict
        == "changed"
        for a, b in pairs
    ]
    assert least < np.mean(changed) <= most


def test_one_half_alone_tests_nothing():
    assert judged("tails", {"fit": around(5), "first_half": around(9)}).verdict == "untold"


def test_the_stormiest_month_is_among_those_that_are_kept(paper_returns):
    assert stormiest_month(observe(paper_returns)) == ("1987-10-01", "1987-10-31")
    calmer = observe_without(paper_returns.tz_localize("Asia/Tokyo"), [("1987-10-19", "1987-10-19")])
    assert stormiest_month(calmer) == ("2008-10-01", "2008-10-31")


def test_the_halves_share_the_kept_returns_equally(paper_returns):
    first, second = halves(observe_without(paper_returns, [("1970", "1979")]))
    assert abs(len(first.kept) - len(second.kept)) <= 1
    assert np.r_[first.kept, second.kept].tolist() == paper_returns["1980":].tolist()
    assert (len(first.leave_out), len(second.leave_out)) == (1, 0)


@pytest.mark.slow
def test_on_the_papers_sample_the_slow_factor_hangs_on_nu_z(paper_returns):
    checked = sv.robustness(sv.fit(paper_returns, "bayes"), paper_returns)
    with_nu_z = {answer.intervals["fit"].name: answer.verdicts["nu_z"] for answer in checked.answers}
    assert (
        with_nu_z.items()
        >= {"tau_z": "moves", "long_run": "moves", "tau_y": "stands", "rho_xy": "stands"}.items()
    )
    for words in ("(τ_Y) stands", "(τ_Z) moves", "(ρ_XY) stands", "(y∞ + z∞) moves", "without October 1987"):
        assert words in " ".join(checked.findings)


@pytest.mark.slow
def test_each_row_is_the_fit_that_a_user_would_make_by_hand(data, fit, tmp_path):
    sv.save_fit(fit, tmp_path / "fit.json")
    steps = []
    checked = sv.robustness(
        sv.load_fit(tmp_path / "fit.json"), data, progress=lambda *step: steps.append(step)
    )
    may, middle = [("2017-05-17", "2017-05-18")], len(data.returns) // 2 + 1
    by_hand = {
        "nu_z": sv.fit(data, "bayes", seed=3, leave_out=may, free=("nu_z",)),
        "closes": sv.fit(data.returns, "bayes", seed=3, leave_out=may),
        "without": sv.fit(data, "bayes", seed=3, leave_out=[*may, ("2018-12", "2018-12")]),
        "first_half": sv.fit(
            data.between(None, data.returns.index[middle - 1]), "bayes", seed=3, leave_out=may
        ),
        "second_half": sv.fit(data.between(data.returns.index[middle]), "bayes", seed=3),
    }
    assert [*checked.table.index] == ["fit", *by_hand]
    for name, made in by_hand.items():
        row = checked.table.loc[name, ["tau_y", "tau_y_lower", "tau_y_upper"]]
        assert row.tolist() == pytest.approx(made.interval("tau_y"))
    starts = {message: fraction for fraction, message in reversed(steps)}
    assert sorted(starts.values()) == [0, 0.2, 0.4, 0.6, 0.8] and max(steps)[0] <= 1
    json.dumps(checked.as_dict(), allow_nan=False)
    drawn = {trace.name: trace.x for trace in charts.robustness(checked).data if trace.xaxis == "x3"}
    assert drawn["Closes alone, 95%"] == pytest.approx(by_hand["closes"].interval("rho_xy")[1:], rel=1e-4)


def test_sixty_returns_allow_one_refit_and_what_the_prior_says_does_not_stand(paper_returns):
    short = paper_returns[-60:]
    fit = sv.fit(short, "bayes")
    checked = sv.robustness(fit, short)
    assert [*checked.table.index] == ["fit", "nu_z"]
    assert "needs 60 returns" in checked.skipped["without"] and "each half" in checked.skipped["first_half"]
    on_prior = {answer.topic for answer in fit.answers if answer.support == "prior"} & verdicts(
        checked
    ).keys()
    assert on_prior and {verdicts(checked)[topic] for topic in on_prior} == {"untold"}


def test_a_moment_fit_says_which_refits_it_cannot_make(paper_returns):
    checked = sv.robustness(sv.fit(paper_returns, bootstrap=0), paper_returns)
    assert [*checked.skipped] == ["nu_z", "closes"] and "Bayesian" in checked.skipped["nu_z"]
    assert verdicts(checked)["fast_time"] == "moves"
    assert "lies at its lower bound" in checked.findings[3]


def test_undated_returns_a_held_parameter_and_the_papers_method(simulated):
    held = sv.robustness(sv.fit(simulated, bootstrap=0, fixed={"nu": 5}), simulated)
    assert "no dates" in held.skipped["without"] and "held fixed" in held.findings[3]
    assert (held.table["nu"] == 5).all()
    paper = sv.robustness(sv.fit(simulated, "paper"), simulated)
    assert set(verdicts(paper).values()) == {"untold"}


def test_a_refit_that_fails_is_reported_and_the_others_go_on(simulated):
    returns = simulated[:1200].copy()
    returns.iloc[:600] = 0.0
    with pytest.warns(sv.SVWarning):
        fit = sv.fit(returns, bootstrap=0)
    checked = sv.robustness(fit, returns)
    assert "constant" in checked.skipped["first_half"] and "second_half" in checked.fits


def test_a_planted_change_of_leverage_is_found():
    p = sv.Params(y_inf=0.15, z_inf=0, tau_y=0.06, tau_z=1, rho_xy=-0.8, nu=4)
    returns = np.r_[sv.simulate(p, 1500, 1)["return"], sv.simulate(replace(p, rho_xy=0.8), 1500, 2)["return"]]
    checked = sv.robustness(sv.fit(returns, "bayes", fixed={"z_inf": 0}), returns)
    assert verdicts(checked)["leverage"] == "changed" and "one factor" in checked.skipped["nu_z"]


def test_leaving_dates_out_gives_both_estimates(paper_returns):
    fit, october = sv.fit(paper_returns, bootstrap=0), [("1987-10-01", "1987-10-31")]
    after = sv.fit(paper_returns, bootstrap=0, leave_out=october)
    sentences = without_dates(fit, paper_returns, october, lambda *_: None).findings
    assert all(f"{250 * each.params.tau_y:.0f} trading days" in sentences[0] for each in (fit, after))
    assert all(f"−{-each.params.rho_xy:.2f}" in sentences[2] for each in (fit, after))


@pytest.mark.parametrize(
    ("call", "remedy"),
    [
        (lambda fit, data: sv.robustness(fit, data.between("2018")), "not the ones that were fitted"),
        (lambda fit, data: sv.robustness(fit, data.returns), "highs and lows"),
        (lambda fit, data: sv.robustness(data, fit), "result of `fit`"),
        (lambda fit, data: sv.robustness(fit.params, data), "result of `fit`"),
        (lambda fit, data: charts.robustness(fit), "result of sv.robustness"),
    ],
)
def test_the_wrong_data_or_object_is_refused(fit, data, call, remedy):
    with pytest.raises(sv.SVError, match=remedy):
        call(fit, data)


def test_a_fit_to_the_closes_is_refitted_on_the_closes(data):
    short = data.between("2018-09")
    fit = sv.fit(short.returns, "bayes")
    pd.testing.assert_frame_equal(sv.robustness(fit, short).table, sv.robustness(fit, short.returns).table)
