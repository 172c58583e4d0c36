import pytest
from playwright.sync_api import expect

from harness.chromium import chromium, launch_options
from harness.processes import web
from support.dashboard import Dashboard

expect.set_options(timeout=120_000)

FLAGS = ("--disable-gpu",)  # a process that only imitates one costs more than it saves


@pytest.fixture(scope="session")
def browser():
    with chromium(*FLAGS) as launched:
        yield launched


@pytest.fixture(scope="session")
def server(tmp_path_factory, compiled):
    with web(tmp_path_factory.mktemp("page")) as service:
        yield service


@pytest.fixture(scope="session")
def profile(browser, tmp_path_factory):
    """Its cache holds Plotly compiled, which halves the work of a visit. A new tab starts empty all the same."""
    folder = tmp_path_factory.mktemp("profile")
    with browser.browser_type.launch_persistent_context(folder, **launch_options(*FLAGS)) as context:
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
