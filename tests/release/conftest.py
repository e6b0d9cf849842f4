import pytest

from tests.release.running import RELEASES


@pytest.fixture(scope="module", params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    """The folder of a pinned release. A test that fails on it calls for a change of the code, never of the folder."""
    return request.param
