import pytest
from playwright.sync_api import expect

from harness.chromium import chromium, launch_options
from harness.processes import web
from support.dashboard import Dashboard

expect.set_options(timeout=60_000)

BRIEF_VISITS = ("--js-flags=--no-opt --no-maglev", "--process-per-site", "--disable-gpu")
"""A test's page is gone before optimised code or a process of its own would pay off."""


@pytest.fixture(scope="session")
def browser():
    with chromium(*BRIEF_VISITS) as launched:
        yield launched


@pytest.fixture(scope="session")
def server(tmp_path_factory, compiled):
    with web(tmp_path_factory.mktemp("page")) as service:
        yield service


@pytest.fixture(scope="session")
def profile(browser, server, tmp_path_factory):
    """Its cache holds Plotly compiled, which halves the work of a visit. A new tab starts empty all the same."""
    folder = tmp_path_factory.mktemp("profile")
    with browser.browser_type.launch_persistent_context(folder, **launch_options(*BRIEF_VISITS)) as context:
        context.pages[0].goto(f"{server.url}health")  # keeps the site's process alive
        yield context


@pytest.fixture
def visit(browser, profile, server):
    """Opens the page as a new user. Afterwards its console must be clean, and every request local."""
    opened = []

    def open_page(
        query="", url=server.url, width=1366, height=768, color_scheme="light", permissions=(), **more
    ):
        context = browser.new_context(**more) if more else profile
        context.grant_permissions(list(permissions)) if permissions else context.clear_permissions()
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": height})
        page.emulate_media(color_scheme=color_scheme)
        opened.append(Dashboard(page, url))
        return opened[-1].open(query)

    yield open_page
    for dashboard in opened:
        if dashboard.page.context is profile:
            dashboard.page.evaluate("localStorage.clear()")  # the theme
        else:
            dashboard.page.context.close()
    for page in profile.pages[1:]:
        page.close()
    for dashboard in opened:
        assert dashboard.complaints == []
        assert [
            r.url for r in dashboard.requests if not r.url.startswith((dashboard.url, "blob:", "data:"))
        ] == []
    assert "Unexpected" not in server.log


@pytest.fixture
def dash(visit):
    return visit()
