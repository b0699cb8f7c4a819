import pytest

from scripts import driving


@pytest.fixture(scope="session")
def server():
    with driving.dashboard() as running:
        yield running


@pytest.fixture
def blank(dash_br):
    """A browser. Any error in its console fails the test."""
    dash_br.driver.implicitly_wait(0)
    yield driving.Page(dash_br.driver)
    assert not dash_br.get_logs()


@pytest.fixture
def page(blank, server):
    return blank.open(server.url)


@pytest.fixture
def worked(page):
    page.choose("scenario", "The worked example")
    page.choose("algorithm", "MW-AC")
    return page
