"""The paper's GMM with each condition weighted by its own variance, and with the full weights."""

import numpy as np
import pytest

import sv_core as sv
from sv_core.estimation.moments import paper
from sv_core.model.catalogue import TABLE_1, TABLE_1_AS_PRINTED, TABLE_1_CORRELATIONS

AS_IN_PAPER = {"method": "paper", "formula": "published", "acf_lags": (50, 250)}
YEARS = np.arange(50, 251) / 250


@pytest.fixture(scope="module")
def diagonal(paper_returns):
    return sv.fit(paper_returns, iterations=0, **AS_IN_PAPER)


def height(p, returns):
    """Of the curve over the dots', on the matched lags."""
    return sv.volatility_acf(p, YEARS).mean() / sv.sample_curves(returns)["acf"].loc[50:].mean()


def test_what_the_lesson_says_is_and_is_not_reproduced(diagonal, paper_returns):
    names = ["y_inf", "z_inf", "tau_y", "tau_z", "rho_xy", "nu"]
    table = diagonal.table.loc[names]
    values, errors = np.array([TABLE_1_AS_PRINTED[name] for name in names]).T
    assert list(table.index[(values < table["lower"]) | (table["upper"] < values)]) == ["tau_z"]
    assert round(diagonal.params.tau_z, 2) == 0.77
    assert [*(table["std_error"] / errors).agg(["min", "max"]).round()] == [2, 14]
    assert height(diagonal.params, paper_returns) == pytest.approx(1, abs=0.1)
    assert height(TABLE_1, paper_returns) == pytest.approx(0.5, abs=0.1)
    for place, level in ((1, "y_inf"), (2, "z_inf")):
        assert diagonal.correlation["nu"][level] * TABLE_1_CORRELATIONS["nu"][place] < -0.9
    assert diagonal.trustworthy
    assert "j_statistic" not in diagonal.details


def test_the_full_weights_stay_the_default_and_their_miss_names_the_remedy(paper_returns):
    full = sv.fit(paper_returns, **AS_IN_PAPER)
    assert round(height(full.params, paper_returns)) == 4
    assert full.grade == "misfit"
    assert "iterations=0" in full.warnings[0]


def test_the_diagonal_errors_are_the_spread_of_each_returns_influence(monkeypatch):
    """By hand: a dense Jacobian, and the rows of the conditions in place of Ω."""
    seen, covariance = {}, paper._Problem.covariance

    def spy(problem, step):
        seen.update(problem=problem, step=step, found=covariance(problem, step))
        return seen["found"]

    monkeypatch.setattr(paper._Problem, "covariance", spy)
    returns = sv.simulate(sv.Params(0.15, 0, 0.07, 1, -0.6, 10), 20_000, 1)["return"]
    sv.fit(returns, "paper", fixed={"z_inf": 0}, iterations=0, leverage_lags=(1, 20), acf_lags=(1, 20))
    conditions, step, free = seen["problem"].conditions, seen["step"], seen["problem"].free
    moves = 1e-6 * np.eye(len(free))[free]
    jacobian = (
        np.array([conditions.means(step.unknowns + h) - conditions.means(step.unknowns - h) for h in moves])
        / 2e-6
    )
    weighted = jacobian / step.omega.diagonal()
    influence = np.linalg.solve(weighted @ jacobian.T, weighted @ conditions.terms(step.unknowns).T)
    by_hand = np.sqrt((influence**2).sum(axis=1)) / conditions.rows
    assert np.sqrt(seen["found"].diagonal()[free]) == pytest.approx(by_hand, rel=0.01)


def test_the_printed_matrix_is_symmetric():
    matrix = np.array([*TABLE_1_CORRELATIONS.values()])
    assert (matrix == matrix.T).all()
