"""Each reader on a small invented table: as written, shuffled, saved in other ways, and damaged."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
import yaml

from pepweave.errors import InputError
from pepweave.io.readers.dispatch import NAMES, read_export
from pepweave.io.readers.export import ReadOptions
from pepweave.io.readers.formats.catalog import FORMATS
from tests.helpers import ROOT
from tests.io.readers.formats.examples import EXAMPLES, linear, read, removed, rows_of, write
from tests.io.readers.formats.more_examples import MORE_EXAMPLES
from tests.io.tables.saving import random_form, save

EXAMPLES = EXAMPLES | MORE_EXAMPLES
each_example = pytest.mark.parametrize("example", EXAMPLES.values(), ids=EXAMPLES)


def expected(example):
    return pd.DataFrame(example.values.values(), list(example.values), example.columns, dtype=float)


def assert_same(table, reference):
    """Blind to order, and to the case of the runs' names, which a re-cased header changes."""
    left, right = (each.rename(columns=str.lower).sort_index().sort_index(axis=1) for each in (table, reference))
    pd.testing.assert_frame_equal(left, right, check_names=False, rtol=1e-12)


@each_example
def test_example(tmp_path, example):
    export = read(tmp_path, example.text)
    assert export.format == example.format
    pd.testing.assert_frame_equal(linear(export), expected(example), check_names=False, rtol=1e-12)
    assert list(removed(export).items()) == list(example.removed.items())
    assert f"format: {example.format}" in export.messages[0].text
    engine = next(each.engine for each in FORMATS if each.name == example.format)
    for name in {engine, example.format}:
        np.testing.assert_array_equal(read(tmp_path, example.text, format=name).values, export.values)


def test_every_format_has_an_example_a_schema_entry_and_docs():
    assert {each.format for each in EXAMPLES.values()} == {each.name for each in FORMATS}
    schema = yaml.safe_load((ROOT / "resources/schemas/dataset.yaml").read_text())
    assert schema["properties"]["format"]["enum"] == list(NAMES)
    docs = "".join(path.read_text() for path in (ROOT / "docs").glob("*.md"))
    assert [name for name in NAMES if f"`{name}`" not in docs] == []


@each_example
def test_order_of_rows_and_columns_changes_nothing(tmp_path, example):
    header, *rows = rows_of(example.text)
    by_place = example is EXAMPLES["psm TMT"] or "Sample Profile (Ratio)" in header
    step = 1 if by_place else -1
    path = save(tmp_path / "export.txt", header[::step], [row[::step] for row in rows[::-1]])
    assert_same(linear(read_export(path, ReadOptions())), expected(example))


@each_example
def test_saved_in_other_forms_reads_equal(tmp_path, example):
    header, *rows = rows_of(example.text)
    columns = []
    for name, cells in zip(header, zip(*rows, strict=True), strict=True):
        is_number = name != "feature" and all(re.fullmatch(r"\d+(\.\d\d?)?", cell) for cell in cells)
        is_quantity = is_number and any(float(cell) >= 50 for cell in cells)
        columns.append([float(cell) for cell in cells] if is_quantity else cells)
    rng = np.random.default_rng(len(example.text))
    for attempt in range(3):
        form = random_form(rng)
        path = save(tmp_path / f"export.{attempt}", header, list(zip(*columns, strict=True)), form)
        reference = expected(example)
        if form.header_style == "dotted" and example.format in ("maxquant_peptides", "fragpipe_ion"):
            reference = reference.rename(columns=lambda name: name.replace("_", "."))
        assert_same(linear(read_export(path, ReadOptions(decimal="."))), reference)


@each_example
def test_damaged_files_are_read_or_refused_with_our_error(tmp_path, example):
    path = write(tmp_path, example.text)
    data = path.read_bytes()
    rng = np.random.default_rng(len(data))
    for _ in range(3):
        garbled = np.frombuffer(data, np.uint8).copy()
        garbled[rng.integers(len(data), size=2)] = rng.choice(list(b'\t\n"x-,9/;[\xff'), 2)
        for damaged in (garbled.tobytes(), data[: rng.integers(len(data))]):
            path.write_bytes(damaged)
            with suppress(InputError):
                removed(read_export(path, ReadOptions()))
    for damaged in (data.replace(b"\n", b"\n\0", 1), data.partition(b"\n")[0] + b"\n"):
        path.write_bytes(damaged)
        with pytest.raises(InputError, match=r"export\.txt"):
            read_export(path, ReadOptions())
