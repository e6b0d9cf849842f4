"""The report in the system's own Firefox, headless, with no network. Playwright cannot drive that one."""

import os
import shutil
from contextlib import contextmanager
from unittest.mock import patch

import pytest

_SWITCHED_OFF = """
    app.normandy.enabled app.update.auto browser.newtabpage.enabled browser.region.update.enabled
    browser.safebrowsing.blockedURIs.enabled browser.safebrowsing.downloads.enabled browser.safebrowsing.malware.enabled
    browser.safebrowsing.phishing.enabled browser.search.update browser.topsites.contile.enabled
    datareporting.healthreport.uploadEnabled datareporting.policy.dataSubmissionEnabled
    datareporting.usage.uploadEnabled dom.push.connection.enabled extensions.blocklist.enabled
    extensions.getAddons.cache.enabled extensions.systemAddon.update.enabled extensions.update.enabled
    media.gmp-manager.updateEnabled network.captive-portal-service.enabled network.connectivity-service.enabled
    network.prefetch-next toolkit.telemetry.enabled toolkit.telemetry.unified
"""
_SILENT = dict.fromkeys(_SWITCHED_OFF.split(), False) | {
    "app.update.disabledForTesting": True,
    "browser.region.network.url": "",
    "network.dns.disabled": True,
    "network.proxy.type": 0,  # not the system's proxy either
    "network.trr.mode": 5,  # no DNS over HTTPS
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "toolkit.telemetry.server": "",
}


@contextmanager
def firefox(folder):
    """A session whose downloads go to `folder`, and which waits up to 30 s for an element."""
    if not (path := shutil.which("firefox-esr") or shutil.which("firefox")):
        pytest.skip("Firefox is not installed")
    driver = pytest.importorskip("marionette_driver.marionette", reason="marionette_driver is not installed")
    saving = {"browser.download.folderList": 2, "browser.download.dir": str(folder)}
    saving |= {"browser.download.alwaysOpenPanel": False, "browser.download.viewableInternally.enabledTypes": ""}
    # With this variable Firefox refuses to connect beyond the machine, and heeds `services.settings.server`.
    with patch.dict(os.environ, MOZ_DISABLE_NONLOCAL_CONNECTIONS="1"):
        options = {"headless": True, "port": 0, "gecko_log": str(folder / "firefox.log")}
        session = driver.Marionette(bin=path, prefs=_SILENT | saving, **options)
    try:
        session.start_session()
        session.timeout.implicit = 30
        session.set_window_rect(width=1366, height=768)
        yield session
    finally:
        session.cleanup()
