import random

import pandas as pd
import pytest

from pepweave.errors import InputError
from pepweave.io.readers.export import ReadOptions
from pepweave.io.readers.special import SPECIAL_FORMATS, read_special, recognise
from tests.helpers import shared
from tests.io.readers.special import test_census, test_mztab, test_progenesis

WRITERS = {"census": test_census.written, "mztab": test_mztab.written, "progenesis": test_progenesis.peptides}


def damaged(data, rng):
    start = rng.randrange(len(data))
    if rng.random() < 0.3:
        return data[:start]
    insert = rng.choice([b"", b"\n", b"\t", b",", b'"', b"-", b"x", b"1e999", b"\xff"])
    return data[:start] + insert + data[start + rng.choice([0, 1, 5, 40]) :]


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("count", [40, pytest.param(600, marks=pytest.mark.slow)])
def test_damage_gives_a_whole_export_or_our_error(tmp_path, name, count):
    path = WRITERS[name](tmp_path)
    data, rng, refused = path.read_bytes(), random.Random(count), 0
    for _ in range(count):
        path.write_bytes(damaged(data, rng))
        assert recognise(path, ReadOptions()) in (name, None)
        try:
            export = read_special(name, path, ReadOptions())
        except InputError:
            refused += 1
        else:
            assert export.values.shape == (export.removals[-1].kept, len(export.columns))
    assert refused > count / 5


def test_other_files_are_not_recognised(tmp_path):
    table = pd.DataFrame({"Accession": ["H", "P"], "Normalized abundance": [1.0, 2.0]})
    table.to_csv(tmp_path / "a.csv", index=False)
    table.to_parquet(tmp_path / "a.parquet")
    table.to_excel(tmp_path / "a.xlsx", index=False)
    (tmp_path / "empty").touch()
    assert {recognise(path, ReadOptions()) for path in [*tmp_path.iterdir(), tmp_path / "absent"]} == {None}


def test_real_files_are_recognised_as_their_own_format():
    for path in shared("formats").glob("*/*"):
        assert recognise(path, ReadOptions()) == (path.parent.name if path.parent.name in SPECIAL_FORMATS else None)
