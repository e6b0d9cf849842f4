import pytest

from pepweave.io.sheets.dataset import read_dataset


@pytest.fixture
def study(tmp_path):
    """Read a sheet and its exports, each written with "|" between cells and ";;" between rows."""

    def study(sheet, *exports, **settings):
        paths = [tmp_path / name for name in ("s.tsv", "e.tsv", "other.tsv")]
        for path, text in zip(paths, (sheet, *exports), strict=False):
            path.write_text(text.replace("|", "\t").replace(";;", "\n") + "\n")
        return read_dataset([str(path) for path in paths[1 : 1 + len(exports)]], str(paths[0]), **settings)

    return study
