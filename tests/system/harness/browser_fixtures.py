"""A plugin for the tests of the web page, which share one Chromium."""

import pytest

from .browser import Browser
from .web import Web


@pytest.fixture(scope="session")
def chromium():
    with Browser() as browser:
        yield browser


@pytest.fixture
def browser(chromium):
    yield chromium
    assert chromium.leave() == []


@pytest.fixture
def web(daemon):
    with Web(daemon) as web:
        yield web


@pytest.fixture
def page(web, browser):
    browser.open(web.address)
    return browser
