"""The data card names false prints, and offers a fit without them."""

import io

import pandas as pd

from support.dashboard import price_file


def test_false_prints_can_be_left_out_from_beside_their_note(dash):
    dash.expect("#leave-out-prints").to_have_count(0)
    prices = pd.read_csv(io.BytesIO(price_file(days=400)), index_col="Date")
    prices.loc["1990-06-01"] *= 1.3
    dash.upload(prices.to_csv().encode())
    dash.expect("#data-summary").to_contain_text("comes straight back: 1990-06-01")
    dash.page.click("#leave-out-prints")
    dash.expect("#leaveout-dates").to_have_value("1990-06-01 to 1990-06-04")
    dash.expect("#leaveout-dates").to_be_in_viewport()
