"""The report in headless Chromium or Firefox, with no network."""

import os
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
_SWITCHED_OFF = """
    app.normandy.enabled app.update.auto browser.newtabpage.enabled browser.region.update.enabled
    browser.safebrowsing.blockedURIs.enabled browser.safebrowsing.downloads.enabled browser.safebrowsing.malware.enabled
    browser.safebrowsing.phishing.enabled browser.search.update browser.topsites.contile.enabled
    datareporting.healthreport.uploadEnabled datareporting.policy.dataSubmissionEnabled datareporting.usage.uploadEnabled
    dom.push.connection.enabled extensions.blocklist.enabled extensions.getAddons.cache.enabled
    extensions.systemAddon.update.enabled extensions.update.enabled media.gmp-manager.updateEnabled
    network.captive-portal-service.enabled network.connectivity-service.enabled network.prefetch-next
    toolkit.telemetry.enabled toolkit.telemetry.unified
"""
_SILENT_FIREFOX = dict.fromkeys(_SWITCHED_OFF.split(), False) | {
    "app.update.disabledForTesting": True,
    "browser.region.network.url": "",
    "network.dns.disabled": True,
    "network.proxy.type": 0,  # not the system's proxy either
    "network.trr.mode": 5,  # no DNS over HTTPS
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "toolkit.telemetry.server": "",
}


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
    # Firefox cannot be told to pretend any of these.
    media = dict.fromkeys(("color_scheme", "reduced_motion", "forced_colors", "contrast"), "null")
    context = browser.new_context(
        offline=True, viewport={"width": width, "height": height}, java_script_enabled=scripts, **media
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


@contextmanager
def firefox():
    """The system's own Firefox, which Playwright drives through WebDriver BiDi."""
    if not (path := shutil.which("firefox-esr") or shutil.which("firefox")):
        pytest.skip("Firefox is not installed")
    # With this variable Firefox refuses to connect beyond the machine, and heeds `services.settings.server`.
    environment = {**os.environ, "MOZ_DISABLE_NONLOCAL_CONNECTIONS": "1"}
    with sync_playwright() as playwright:
        browser = playwright.firefox.launch(
            channel="moz-firefox", executable_path=path, firefox_user_prefs=_SILENT_FIREFOX, env=environment
        )
        yield browser
        browser.close()
