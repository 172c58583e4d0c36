"""What a browser gets while the app is still loading."""

import flask
from werkzeug.test import Client

from svdash.service.head_start import PAGE_OPENING, HeadStart
from svdash.service.headers import SECURITY_HEADERS


def test_the_page_opens_with_plotly_and_ends_as_the_app_has_it():
    app, front = flask.Flask(__name__), HeadStart("/sv/")
    app.get("/sv/")(lambda: f"{PAGE_OPENING}<title>τ</title>")
    client = Client(front)
    page = client.get("/sv/")
    assert dict(page.headers).items() >= SECURITY_HEADERS.items()
    parts = page.iter_encoded()
    opening = next(parts).decode()
    script = client.get(opening.split('src="')[1].split('"')[0])
    assert script.mimetype == "text/javascript" and b"plotly.js" in script.data[:100]
    front.hand_over_to(app)
    assert opening.startswith(PAGE_OPENING) and b"".join(parts).decode() == "<title>τ</title>"
    assert client.get("/sv/").text == f"{PAGE_OPENING}<title>τ</title>"
