"""What is declared once reaches the command line, the form, the help and the checks."""

import argparse
import pickle
from dataclasses import fields
from pathlib import Path

import pytest

import sv_core as sv
from sv_core.declarations import add_flags, from_flags
from sv_core.estimation.estimate import as_vector, search_space_at
from sv_core.estimation.options import FIT_OPTIONS, METHODS, FitOptions
from sv_core.model.quantities import FITTED, QUANTITIES

CASES = [
    ("--formula published", {"formula": "published"}, {"formula": "published"}),
    ("--power 1", {"power": "1"}, {"power": 1}),
    ("--fix nu=4.5 --fix mu=0", {"fixed_nu": "4.5", "fixed_mu": "0"}, {"fixed": {"mu": 0, "nu": 4.5}}),
    ("--acf-lags 30:", {"acf_first": "30", "acf_last": ""}, {"acf_lags": (30, None)}),
    ("--bootstrap 0 --seed 4", {"bootstrap": "0", "seed": " 4"}, {"bootstrap": 0, "seed": 4}),
    (
        "--method likelihood --free-nu",
        {"method": "likelihood", "free_nu": ["on"], "iterations": "3"},
        {"method": "likelihood", "free_nu": True},
    ),
]


@pytest.mark.parametrize(("flags", "form", "arguments"), CASES)
def test_a_flag_a_form_and_a_keyword_give_the_same_options(flags, form, arguments):
    parser = argparse.ArgumentParser()
    add_flags(parser, FIT_OPTIONS)
    expected = FitOptions(**arguments)
    assert expected != FitOptions()
    assert FitOptions(**from_flags(parser.parse_args(flags.split()), FIT_OPTIONS)) == expected
    assert FitOptions.from_form(form, 250) == expected


@pytest.mark.parametrize("method", METHODS)
def test_an_empty_form_gives_the_defaults(method):
    assert FitOptions.from_form({"method": method}, 52) == FitOptions(method, periods_per_year=52)


def test_every_parameters_ranges_lie_within_one_another():
    space = search_space_at(0.2, FitOptions(method="bayes"))
    for field in fields(sv.Params):
        quantity = QUANTITIES[field.name]
        if quantity.limits:
            least, most = (quantity.constraint.checked(field.name, end) for end in quantity.limits)
            assert least <= quantity.span[0] < quantity.span[1] <= most
            if field.name in FITTED:
                at = FITTED.index(field.name)
                assert least <= space.lower[at] < space.upper[at] <= most


@pytest.mark.parametrize("name", QUANTITIES)
def test_each_transform_inverts_and_knows_its_derivative(name):
    transform = QUANTITIES[name].transform
    x = transform.forward(3.0)
    assert transform.inverse(x) == pytest.approx(3)
    assert transform.derivative(x) == pytest.approx((transform.inverse(x + 1e-7) - 3) / 1e-7, rel=1e-5)


def test_a_fit_that_the_first_release_pickled_still_works():
    old = pickle.loads((Path(__file__).parents[1] / "export/fit-1.0.0.pickle").read_bytes())
    new = sv.fit(sv.load_sample("sp500").returns["2005":], bootstrap=0)
    assert as_vector(old.params) == pytest.approx(as_vector(new.params), rel=1e-4)
    assert (old.options, old.data, old.draws) == (new.options, new.data, None)
    assert old.findings == new.findings
    assert old.verdict in old.summary()
