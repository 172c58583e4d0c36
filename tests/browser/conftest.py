import pytest
from playwright.sync_api import expect

from harness.chromium import chromium
from harness.processes import web
from support.dashboard import Dashboard

expect.set_options(timeout=60_000)


@pytest.fixture(scope="session")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def server(tmp_path_factory, compiled):
    with web(tmp_path_factory.mktemp("page")) as service:
        yield service


@pytest.fixture
def visit(browser, server):
    """Opens the page as a new user. Afterwards its console must be clean, and every request local."""
    opened = []

    def open_page(query="", url=server.url, width=1366, height=768, **options):
        context = browser.new_context(viewport={"width": width, "height": height}, **options)
        opened.append(Dashboard(context.new_page(), url))
        return opened[-1].open(query)

    yield open_page
    for dashboard in opened:
        dashboard.page.context.close()
    for dashboard in opened:
        assert dashboard.complaints == []
        assert [
            r.url for r in dashboard.requests if not r.url.startswith((dashboard.url, "blob:", "data:"))
        ] == []
    assert "Unexpected" not in server.log


@pytest.fixture
def dash(visit):
    return visit()
