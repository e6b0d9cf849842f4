"""Seeded: a table reads back equal however it was saved, and damage gives our error."""

from dataclasses import replace

import numpy as np
import pytest

from pepweave.errors import InputError
from pepweave.io.tables import header_key, limits, open_table
from tests.io.tables.saving import Form, random_form, save

HEADER = ["Raw file", "Protéine", "m/z", "Charge", "Intensity 1", "log ratio"]
WORDS = ["NA", "007", "1,5", "P1;P2", "a, b", 'the "best"', '5" end', "two\nlines", "µg é", "", "a\tb", "x|y", '"']


def random_rows(rng, count):
    def number(scale):
        return None if rng.random() < 0.2 else round(float(rng.normal() * scale), int(rng.integers(1, 6)))

    words = rng.choice(WORDS, rng.integers(1, len(WORDS))).tolist()
    rows = [
        [f"run {row}", str(rng.choice(words)), number(1e3), int(rng.integers(5)), number(1e9), number(1)]
        for row in range(count)
    ]
    return [*rows, ["last", "P9", 0.5, 2, 1234567.25, -1e-07 * 1.5]]  # proves each mark, and as late as can be


def read_back(path, *, by_name=True):
    table = open_table(path, is_header=(lambda cells: "raw file" in map(header_key, cells)) if by_name else None)
    positions = [table.find(name) for name in HEADER]
    if None in positions:
        raise InputError("a column is missing")
    batch = table.read(positions[:2], positions[2:])
    columns = [cells.to_pylist() for cells in batch.text.values()]
    columns += [[None if np.isnan(value) else value for value in values] for values in batch.numbers.values()]
    return [list(row) for row in zip(*columns, strict=True)]


@pytest.mark.parametrize("seed", range(20))
def test_any_mix_of_forms_reads_back_equal(seed, tmp_path, monkeypatch):
    rng = np.random.default_rng(seed)
    for _ in range(15):
        monkeypatch.setattr(limits, "BLOCK_BYTES", int(rng.choice([101, 700, 2**20])))
        monkeypatch.setattr(limits, "BATCH_CELLS", int(rng.choice([30, 2**20])))
        rows, form = random_rows(rng, rng.integers(1, 30)), random_form(rng)
        path = save(tmp_path / "table", HEADER, rows, form)
        assert read_back(path) == rows, form
        assert read_back(path, by_name=False) == rows, form


@pytest.mark.parametrize("seed", range(5))
def test_a_cut_or_garbled_container_never_gives_other_rows(seed, tmp_path):
    rng = np.random.default_rng(seed)
    for form in [Form(wrapper="gzip"), Form(wrapper="zip"), Form(kind="xlsx"), Form(kind="parquet", wrapper="gzip")]:
        rows = random_rows(rng, 20)
        path = save(tmp_path / "table", HEADER, rows, form)
        data = path.read_bytes()
        for position in rng.integers(1, len(data), 10):
            path.write_bytes(data[:position])
            with pytest.raises(InputError):
                read_back(path)
            path.write_bytes(data[:position] + rng.bytes(3) + data[position + 3 :])
            try:
                assert read_back(path) == rows
            except InputError as error:
                assert error.file


@pytest.mark.parametrize("seed", range(5))
def test_text_cut_inside_a_row_is_refused(seed, tmp_path):
    rng = np.random.default_rng(seed)
    for _ in range(30):
        form = Form(delimiter=str(rng.choice(list("\t,;"))), quote_all=bool(rng.integers(2)))
        rows = random_rows(rng, rng.integers(2, 20))
        path = save(tmp_path / "table", HEADER, rows, form)
        data = path.read_bytes()
        path.write_bytes(data[: rng.integers(data.rindex(b"last") + 1, data.rindex(form.delimiter.encode()) + 1)])
        with pytest.raises(InputError, match="line"):
            read_back(path)


@pytest.mark.parametrize("seed", range(10))
def test_garbled_bytes_give_our_error_or_lose_no_rows(seed, tmp_path):
    rng = np.random.default_rng(seed)
    refused = 0
    for _ in range(40):
        rows, form = random_rows(rng, 12), replace(random_form(rng), wrapper="")
        path = save(tmp_path / "table", HEADER, rows, form)
        data = bytearray(path.read_bytes())
        for position in rng.integers(len(data), size=rng.integers(1, 4)):
            data[position] = rng.choice([*b'\0\n\r\t",;\xff', rng.integers(256)])
        path.write_bytes(data)
        try:
            assert len(read_back(path)) >= len(rows), form
        except InputError:
            refused += 1
    assert refused > 10
