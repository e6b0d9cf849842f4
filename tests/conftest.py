"""No test may reach a maker's address, or use the cache of whoever runs it."""

import pytest


@pytest.fixture(autouse=True, scope="session")  # so that it also covers fixtures of a wider scope than a test
def no_downloads(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PEPWEAVE_MIRROR", tmp_path_factory.mktemp("empty_mirror").as_uri())
        patch.setenv("PEPWEAVE_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield
