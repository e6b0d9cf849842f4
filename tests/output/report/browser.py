"""The report in headless Chromium, with no network."""

import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@contextmanager
def chromium():
    if not (path := shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_QUIET)
        yield browser
        browser.close()


@contextmanager
def opened(browser, report, *, width=1280, height=900, scripts=True):
    """The page once it is usable. It must have asked for no other file and logged no error by the end."""
    context = browser.new_context(
        offline=True, viewport={"width": width, "height": height}, java_script_enabled=scripts
    )
    page, faults = context.new_page(), []
    page.on("console", lambda message: message.type in ("error", "warning") and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.on("dialog", lambda dialog: (faults.append("a dialog opened"), dialog.dismiss()))
    page.on("request", lambda sent: sent.url.startswith(("data:", report.as_uri())) or faults.append(sent.url))
    try:
        page.goto(report.as_uri())
        if scripts:
            page.wait_for_selector("#a1[data-ready]")
        yield page
    finally:
        context.close()
        assert faults == []


def switch_to(page, name):
    page.get_by_label("Analysis", exact=True).select_option(label=name)
    page.wait_for_selector("[data-analysis][data-ready]:not(.away)")
    return page.locator("[data-analysis]:not(.away)")
