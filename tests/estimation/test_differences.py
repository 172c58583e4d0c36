import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sv_core as sv
from sv_core.estimation.differences import difference_p
from sv_core.export.fit_table import row_of
from sv_core.model.catalogue import TABLE_1


def table(name, estimates, errors, back=lambda value: value):
    ends = {"": 0, "_lower": -1.96, "_upper": 1.96}
    return pd.DataFrame({name + end: back(estimates + k * errors) for end, k in ends.items()})


@pytest.mark.parametrize(("name", "back"), [("rho_xy", np.positive), ("tau_y", np.exp)])
def test_two_fits_give_the_two_sided_z_test(name, back):
    fits = table(name, np.array([-0.8, -0.5]), np.array([0.06, 0.08]), back)
    assert difference_p(fits, name) == pytest.approx(2 * stats.norm.sf(0.3 / 0.1), rel=1e-3)


def test_a_long_table_of_equal_series_raises_no_more_alarms_than_a_short_one():
    random = np.random.default_rng(0)
    errors = random.uniform(0.05, 0.3, 200)
    p_values = [difference_p(table("nu", random.normal(1, errors), errors, np.exp), "nu") for _ in range(200)]
    assert stats.kstest(p_values, "uniform").pvalue > 0.01


def test_fixed_and_failed_rows_are_no_evidence():
    fits = table("nu", np.array([3.0, 9.0, np.nan]), np.array([0.1, 0.0, np.nan]))
    assert difference_p(fits, "nu") is None


def test_the_average_volatility_has_much_the_same_interval_from_draws_as_from_the_delta_method():
    returns = sv.simulate(TABLE_1, 4000, 1)["return"]
    fit = sv.fit(returns, "bayes")
    from_draws = row_of("", fit)
    from_errors = row_of("", sv.FitResult(**vars(fit) | {"draws": None}))
    assert from_draws["volatility"] == fit.params.y_inf + fit.params.z_inf
    assert from_draws["second_factor_p"] == fit.details["second_factor_p"]
    for end in ("volatility_lower", "volatility_upper"):
        assert from_errors[end] == pytest.approx(from_draws[end], rel=0.05)
