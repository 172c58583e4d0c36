"""What the Many tab claims about differences, from rows with made-up intervals."""

from svdash.layouts.many_measures import MAIN_MEASURES
from svdash.layouts.many_tab import Batch, answer_card, table_cells

USUAL = {"volatility": 0.2, "tau_y": 0.05, "tau_z": 1.0, "rho_xy": -0.5, "nu": 3.0}


def row(name="a", method="bayes", trustworthy=True, notes="", **estimates):
    numbers = {
        quantity + end: value + shift * abs(value)
        for quantity, value in (USUAL | estimates).items()
        for end, shift in (("", 0), ("_lower", -0.1), ("_upper", 0.1))
    }
    about = {"name": name, "method": method, "trustworthy": trustworthy, "notes": notes, "first_date": ""}
    return numbers | about | {"grade": "sound" if trustworthy else "misfit", "returns": 2000}


def lead(*rows, **windows):
    return answer_card(Batch(list(rows), **windows)).children[1].children


def test_only_what_differs_is_said_to():
    assert set(USUAL) == {measure.name for measure in MAIN_MEASURES}
    assert lead(row(), row(nu=6)).startswith("The series differ clearly in the tails. They show no clear")


def test_the_average_volatility_and_the_slow_swings_are_never_said_to_differ():
    rows = [row(), row(volatility=0.8, tau_z=5)]
    assert "show no clear difference" in lead(*rows)
    assert "slow swings are not tested" in str(answer_card(Batch(rows)))


def test_doubtful_estimates_are_no_evidence():
    assert "differ clearly" not in lead(row(), row(), row(nu=6, trustworthy=False))
    assert "differ clearly" not in lead(row(), row(), row(nu=6, notes="ν barely constrained"))
    assert "differ clearly" not in lead(row(), row(), row(nu=50, notes="μ fixed; ν at its upper bound"))
    assert "differ clearly" in lead(row(), row(), row(nu=6, notes="τ_Z at its upper bound"))


def test_intervals_that_tend_to_be_too_narrow_are_not_tested():
    rows = [row(method="paper"), row(method="paper", nu=6)]
    assert "Bayesian" in lead(*rows)
    assert "Differs" not in str(answer_card(Batch(rows)))


def test_only_windows_that_share_no_return_are_compared():
    windows = {"subject": "x", "years": 8, "step": 4}
    assert "do not overlap" in lead(row(), row(nu=6), **windows)
    assert "differ clearly" not in lead(row(), row(nu=6), row(), **windows)
    assert "differ clearly" in lead(row(), row(), row(nu=6), **windows)


def test_an_estimate_that_rests_on_the_prior_is_not_shown():
    answer = {"second_factor": "Too short to tell", "second_factor_detail": "", "second_factor_found": None}
    short = answer | {"errors": "posterior", "unsettled": "tau_z nu", "second_factor_p": 0.5}
    batch = Batch([row(tau_z=3.6) | short, row("b", tau_z=7.7, nu=6) | short])
    card, cells = str(answer_card(batch)), table_cells(batch, batch.table)["rows"][0]["cells"]
    assert card.count("Too short to tell") == 2 and "3.6" not in card and "differ clearly" not in card
    assert [cell[0] for cell in cells[3:]] == ["Too short to tell", "−0.50", *["Too short to tell"] * 2]
