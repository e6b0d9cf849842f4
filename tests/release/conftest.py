import pytest

from tests.release.running import RELEASES, copy_study, run_configs
from tests.workflow.running import run


@pytest.fixture(scope="session", params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    """The folder of a pinned release. A test that fails on it calls for a change of the code, never of the folder."""
    return request.param


@pytest.fixture(scope="session")
def study(release, tmp_path_factory):
    """A copy in which the workflow has run. Mark its tests `slow` and `xdist_group("release")`, so it runs once."""
    folder = copy_study(release, tmp_path_factory.mktemp(release.name))
    run_configs(folder, run)
    return folder
