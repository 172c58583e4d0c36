"""The peers: plain Dash apps on the server that svdash uses. Run as `peer_app.py KIND PORT`."""

import logging
import sys
from typing import Any

import waitress
from dash import Dash, Input, Output, dcc, html


def minimal() -> Dash:
    """One graph, and a route that does nothing."""
    app = Dash(__name__)
    app.layout = html.Div(dcc.Graph(id="graph-acf", figure={"data": [{"y": [1, 3, 2]}]}))
    app.server.add_url_rule("/nothing", "nothing", dict)
    return app


def whole_figures() -> Dash:
    """The usual way: a slider, and a callback that returns both figures with their data."""
    from dataclasses import replace

    import numpy as np
    import plotly.graph_objects as go

    import sv_core as sv
    from sv_core.model.catalogue import PAPER_SPAN, TABLE_1

    sample = sv.sample_curves(sv.load_sample().returns.loc[PAPER_SPAN[0] : PAPER_SPAN[1]])
    lags = np.arange(1, 251)
    graphs = [
        dcc.Graph(id=f"graph-{name}", style={"width": 480, "height": 400}) for name in ("leverage", "acf")
    ]
    slider = dcc.Slider(
        id="slider-tau_y", min=-2.4, max=1, step=0.01, value=-1.15, marks=None, updatemode="drag"
    )
    app = Dash(__name__, update_title=None)
    app.layout = html.Div([slider, html.Div(graphs, style={"display": "flex"})])

    @app.callback(
        Output("graph-leverage", "figure"), Output("graph-acf", "figure"), Input("slider-tau_y", "value")
    )
    def redraw(position: float) -> list[Any]:
        p = replace(TABLE_1, tau_y=10**position)
        return [
            go.Figure(
                [
                    go.Scatter(x=lags, y=sample[name], mode="markers"),
                    go.Scatter(x=lags, y=curve(p, lags / 250)),
                ]
            )
            for name, curve in (("leverage", sv.leverage), ("acf", sv.volatility_acf))
        ]

    return app


if __name__ == "__main__":
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    peer = {"minimal": minimal, "whole_figures": whole_figures}[sys.argv[1]]()
    waitress.serve(peer.server, host="127.0.0.1", port=int(sys.argv[2]), threads=8, connection_limit=900)
