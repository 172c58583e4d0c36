"""A price's axis, whatever its range. tests/browser/test_lessons.py sees the figures on a phone and a projector."""

import numpy as np
import pandas as pd
import pytest

from svdash.layouts.figures.series import price_figure
from svdash.layouts.figures.style import DATA


@pytest.mark.parametrize("decades", [1.2, 3, 12])
def test_a_log_price_axis_has_few_labels(decades):
    step = price_figure(pd.Series([0, np.log(10) * decades]), DATA)["layout"]["yaxis"]["dtick"]
    assert 2 <= (3 * decades if step == "D2" else decades / step) <= 6  # D2 labels 1, 2 and 5
