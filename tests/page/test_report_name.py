import pytest

from svdash.callbacks.downloads import named_for


@pytest.mark.parametrize(
    ("series", "part"),
    [
        ("DAX.csv", "-DAX"),
        ("S&P 500", "-SP-500"),
        ("../../a\\b\r\n<c>.xlsx: Société", "-a-b-c-Société"),
        ("\u202e…", ""),
        ("x" * 500, "-" + "x" * 90),
    ],
)
def test_a_reports_name_holds_only_the_letters_and_digits_of_its_series(series, part):
    assert named_for("svdash-report.html", series) == f"svdash-report{part}.html"
