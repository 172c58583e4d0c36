"""What is declared once reaches the command line, the form, the help and the checks."""

import argparse
import pickle
from dataclasses import fields
from pathlib import Path

import numpy as np
import pytest

import sv_core as sv
from support.models import as_vector
from sv_core.declarations import add_flags, from_flags
from sv_core.estimation.coordinates import Coordinates, propagated
from sv_core.estimation.options import FIT_OPTIONS, METHODS, FitOptions
from sv_core.estimation.space import search_space
from sv_core.model.quantities import QUANTITIES

CASES = [
    ("--formula published", {"formula": "published"}, {"formula": "published"}),
    ("--power 1", {"power": "1"}, {"power": 1}),
    ("--fix nu=4.5 --fix mu=0", {"fixed_nu": "4.5", "fixed_mu": "0"}, {"fixed": {"mu": 0, "nu": 4.5}}),
    ("--acf-lags 30:", {"acf_first": "30", "acf_last": ""}, {"acf_lags": (30, None)}),
    (
        "--method bayes --free rho_xz,nu_z",
        {"method": "bayes", "free_nu_z": ["on"], "free_rho_xz": ["on"]},
        {"method": "bayes", "free": ("nu_z", "rho_xz")},
    ),
    (
        "--leave-out 1987-10-14:1987-10-30 --leave-out 2020-02",
        {"leave_out": "2020-02, 1987-10-14 to 1987-10-30"},
        {"leave_out": [("1987-10-14", "1987-10-30"), ("2020-02-01", "2020-02-29")]},
    ),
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
    space = search_space(0.2, FitOptions(method="bayes", free=("nu_z", "rho_xz")))
    for field in fields(sv.Params):
        quantity = QUANTITIES[field.name]
        if quantity.limits:
            least, most = (quantity.constraint.checked(field.name, end) for end in quantity.limits)
            assert least <= quantity.span[0] < quantity.span[1] <= most
            if bounds := space.bounds.get(field.name):
                assert least <= bounds[0] < bounds[1] <= most


@pytest.mark.parametrize("name", QUANTITIES)
def test_each_transform_inverts(name):
    transform = QUANTITIES[name].transform
    x = transform.forward(3.0)
    assert transform.inverse(x) == pytest.approx(3)


def test_the_delta_method_agrees_with_sampling():
    coordinates, rng = Coordinates(0.01, 1 / 250), np.random.default_rng(0)
    point = {"y_inf": 0.5, "tau_y": 3.0, "rho_xy": -0.7, "nu": 0.3, "rho_xz": 0.4, "shock_dof": 0.1}
    root = 1e-4 * rng.normal(size=(6, 6))
    drawn = rng.multivariate_normal([*point.values()], root @ root.T, 200_000)
    sampled = np.cov([*coordinates.values(dict(zip(point, drawn.T, strict=True))).values()])
    sizes = np.sqrt(np.outer(sampled.diagonal(), sampled.diagonal()))
    found = propagated(coordinates.values, point, [*point], root @ root.T)
    assert found / sizes == pytest.approx(sampled / sizes, abs=0.01)


def test_a_fit_that_the_first_release_pickled_still_works():
    old = pickle.loads((Path(__file__).parents[1] / "export/fit-1.0.0.pickle").read_bytes())
    new = sv.fit(sv.load_sample("sp500").returns["2005":], bootstrap=0)
    assert as_vector(old.params) == pytest.approx(as_vector(new.params), rel=1e-4)
    assert (old.options, old.data, old.draws) == (new.options, new.data, None)
    assert old.findings == new.findings
    assert old.verdict in old.summary()
