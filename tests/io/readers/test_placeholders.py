"""Constants that stand for gaps, and dates that stand for genes."""

import datetime

import numpy as np
import pandas as pd
import pytest

import pepweave
from pepweave.errors import InputError
from pepweave.io.readers.dates import is_date, is_date_of_two_genes
from pepweave.io.readers.floors import floor_cells

SAMPLES = list("abcdef")
SHEET = pd.DataFrame({"sample": SAMPLES, "condition": list("xxxyyy")})
RNG = np.random.default_rng(1)
LOGS = RNG.normal(23, 2, (200, 1)) + RNG.normal(0, 0.3, (200, 6))
GAPS = RNG.random(LOGS.shape) < 0.1


def frame(values):
    return pd.DataFrame(values, [f"P{row}" for row in range(len(values))], SAMPLES)


def warnings(data):
    return [each.text for each in data.messages if each.level == "warning"]


@pytest.mark.parametrize(
    ("measured", "floor", "scale"),
    [
        (np.exp2(LOGS).round(), 1, "auto"),
        (np.exp2(LOGS), 0.001, "auto"),
        (np.exp2(LOGS), np.exp2(LOGS).min() / 2, "auto"),
        (np.exp2(LOGS), np.exp2(LOGS).min(axis=0) * 0.9, "auto"),
        (np.exp2(LOGS), np.linspace(0.8, 1.3, 6), "auto"),
        (LOGS, 0, "log2"),
        (LOGS - 23, -10, "log2"),
        (LOGS / np.log2(10), 1, "log10"),
    ],
)
def test_a_floor_counts_as_missing(measured, floor, scale):
    filled = frame(np.where(GAPS, floor, measured))
    data = pepweave.read(filled, SHEET, scale=scale)
    np.testing.assert_array_equal(data.matrix.observed, ~GAPS)
    (text,) = warnings(data)
    assert f"({GAPS.sum()}) stand at a floor" in text
    assert pepweave.read(filled, SHEET, scale=scale, placeholders="keep").matrix.observed.all()


def test_one_gap_or_mostly_gaps_or_summed_ones_are_found():
    for gaps in (LOGS.min() == LOGS, ~GAPS):
        np.testing.assert_array_equal(floor_cells(np.where(gaps, 0, np.log2(np.exp2(LOGS).round()))), gaps)
    summed = np.log2(np.random.default_rng(1).integers(1, 4, LOGS.shape))
    np.testing.assert_array_equal(floor_cells(np.where(GAPS, summed, LOGS)), GAPS)


def test_ones_are_found_above_a_stray_value():
    logs = np.where(GAPS, 0, LOGS)
    logs[LOGS[~GAPS].min() == LOGS] = -1
    np.testing.assert_array_equal(floor_cells(logs), GAPS)


@pytest.mark.parametrize("seed", range(5))
def test_measurements_and_counts_have_no_floor(seed):
    rng = np.random.default_rng(seed)
    logs = rng.normal(23, 2, (500, 1)) + rng.normal(0, 0.3, (500, 6))
    tables = [logs, logs.round(1), logs.round(), logs - logs[:, :1], (logs - 23).round(2)]
    tables += [np.column_stack([logs, np.log2(other)]) for other in (np.full(500, 0.01), rng.integers(1, 30, 500))]
    for depth in (-3, 0, 3, 8):
        counts = rng.poisson(np.exp2(logs - 23 + depth))
        seen = np.log2(np.where(counts > 0, counts, np.nan))
        tables += [seen, seen + rng.normal(0, 0.3, 6), np.log2(counts + 1), np.log2(counts + 0.5)]
    assert [number for number, each in enumerate(tables) if floor_cells(each) is not None] == []


MARCH = ["1-Mar", "01-mar", "02. Mrz", "1-mars", "2-mrt", "1.maalis", "01.мар", "3月1日", "Mar-01", "1-Mar-24"]
MARCH += ["2024-03-01", "2024-03-02 00:00:00", "3/1/2024", "01/03/24", "01.03.2024", "45352"]
OTHERS = ["2-Sep", "09. Sep", "4-Okt", "1-déc.", "7-set", "Sep-15", "2024-09-02", "9/11/2024", "10-Mar", "45537"]
GENES = ["MARCH1", "SEPT2", "Sept2", "Oct-4", "sep-1", "set-16", "mar-1", "14-3-3", "1.1.1.1", "3.1.21", "DEC1", "7157"]


def test_dates_are_told_from_genes():
    names = pd.Series([*MARCH, *OTHERS, *GENES, ""])
    assert names[is_date(names)].tolist() == MARCH + OTHERS
    assert names[is_date_of_two_genes(names)].tolist() == MARCH
    assert not is_date(pd.Series(["45352", "7157", "672"])).any()


@pytest.mark.parametrize("form", ["tsv", "xlsx", "frame"])
def test_a_date_does_not_merge_two_proteins(tmp_path, form):
    march, september = ("1-Mar", "2-Sep") if form == "tsv" else (datetime.date(2024, 3, 1), datetime.date(2024, 9, 2))
    proteins = [march, march, september, september, "ACTB"]
    table = frame(np.exp2(LOGS[:5])).rename_axis("feature").reset_index().assign(protein=proteins)
    source = table if form == "frame" else tmp_path / f"table.{form}"
    if form == "tsv":
        table.to_csv(source, sep="\t", index=False)
    elif form == "xlsx":
        table.to_excel(source, index=False, engine="xlsxwriter")
    data = pepweave.read(source, SHEET)
    assert data.matrix.features["feature"].tolist() == ["P2", "P3", "P4"]
    assert data.matrix.removals[-1].removed == 2
    assert all(f'"{date}"' in warnings(data)[0] for date in (march, september))
    kept = pepweave.read(source, SHEET, placeholders="keep")
    assert len(kept.matrix.features) == 5
    assert warnings(kept)


def test_two_rows_of_one_date_are_not_advised_to_be_summed():
    date = datetime.datetime(2024, 3, 1)
    table = frame(np.exp2(LOGS[:3])).set_axis([date, date, "ACTB"])
    with pytest.raises(InputError, match=r"two genes into this date. Restore their names"):
        pepweave.read(table, SHEET)
    assert len(pepweave.read(table.set_axis(["MARC1", "MARCH1", "ACTB"]), SHEET).matrix.features) == 3
