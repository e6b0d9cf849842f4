"""The methods text finds facts by the wording of messages. Here the real steps write those messages."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pepweave import prepare
from pepweave.analyses.similarity import screening
from pepweave.io.sheets.dataset import read_dataset
from pepweave.io.storage.files import write_tsv
from pepweave.matrix import Removal
from pepweave.output.publishing.record import run_record
from pepweave.simulate.cell_cycle import simulate_cell_cycle
from pepweave.simulate.labelled import simulate_swaps
from pepweave.simulate.time_course import simulate_time_course
from tests.helpers import small_matrix
from tests.output.publishing.paragraphs import paragraph

WIDE = "feature\tprotein\ta\tb\nf\tP1\t1000\t2000\n"
MZTAB = """MTD\tmzTab-version\t1.0.0
MTD\tms_run[1]-location\tfile:///a.raw
MTD\tassay[1]-ms_run_ref\tms_run[1]
PEH\tsequence\taccession\tpeptide_abundance_assay[1]
PEP\tAAK\tP1\t1000
"""


@pytest.fixture
def record(tmp_path):
    def recorded(messages, removals=()):
        tables = {name: tmp_path / name for name in ("messages", "filtered")}
        write_tsv(pd.DataFrame(messages, columns=["level", "text"]), tables["messages"])
        write_tsv(pd.DataFrame([Removal("read", "rows read", 0, 9), *removals]), tables["filtered"])
        return run_record(tables)

    return recorded


def step(matrix, role, **keys):
    return prepare(matrix, **keys).steps[role]


def one_row_each(matrix):
    return matrix.take_features(~matrix.features["protein"].duplicated().to_numpy())


@pytest.mark.parametrize(
    ("text", "title", "quantity"), [(WIDE, "a wide table", "intensity"), (MZTAB, "mzTab", "peptide_abundance_assay")]
)
def test_the_format_and_the_quantity(record, tmp_path, text, title, quantity):
    (tmp_path / "export.txt").write_text(text)
    (tmp_path / "samples.tsv").write_text("sample\na\n")
    found = record(read_dataset([str(tmp_path / "export.txt")], str(tmp_path / "samples.tsv")).messages)
    assert (found["format"], found["quantity"]) == (title, quantity)


@pytest.mark.parametrize(
    ("skew", "ratios_alone", "words"),
    [(True, False, "drifted with abundance"), (False, False, "no clear drift"), (False, True, "gave no abundance")],
)
def test_what_auto_chose_and_why(record, skew, ratios_alone, words):
    matrix = simulate_swaps(np.random.default_rng(0), proteins=200, skew=skew).matrix
    if ratios_alone:
        matrix = replace(matrix, layers={"heavy/light": matrix.layers["heavy/light"]})
    found = record(step(matrix, "normalized", type="ratio").messages)
    assert found["auto"] == ("lowess" if skew else "the median")
    assert words in paragraph("ratio", found)


def test_peptides_in_each_run_are_not_claimed_where_that_rule_was_waived(record):
    peptides = simulate_swaps(np.random.default_rng(0), proteins=50).matrix
    for matrix, claimed in ((peptides, True), (one_row_each(peptides), False)):
        filtered = step(matrix, "filtered", preset="ting2009")
        text = paragraph("ratio", record(filtered.messages, filtered.removals), preset="ting2009")
        assert ("needed at least 2 peptides" in text) == claimed


def test_the_splines_dimensions_and_a_single_reference(record):
    matrix = simulate_time_course(np.random.default_rng(0), proteins=40).matrix
    keys = {"type": "timecourse", "normalization": {"method": "regression", "reference": "single"}}
    found = record([each for role in ("feature_fit", "fit") for each in step(matrix, role, **keys).messages])
    assert set(found["dimensions"]) == {"features", "proteins"}
    assert found["one_reference"]


@pytest.mark.parametrize(
    ("work", "single", "claimed"), [(1e8, False, 30), (1000, False, 25), (40, False, 0), (1e8, True, 0)]
)
def test_only_the_resamples_that_ran_are_claimed(record, monkeypatch, work, single, claimed):
    monkeypatch.setattr(screening, "RESAMPLING_WORK", work)
    matrix = simulate_cell_cycle(np.random.default_rng(0), proteins=40).matrix
    matrix = one_row_each(matrix) if single else matrix
    result = prepare(matrix, type="similarity", references=["SIM00001"], resamples=30)
    tables, messages = screening.screen(result.steps["clustered"], matrix.features, **result.analysis.variants[0].final)
    assert tables["screens"]["resamples"].item() == claimed
    text = paragraph("similarity", record(messages), resamples=30)
    assert f"in {claimed} resamples" in text if claimed else "resamples" not in text


def test_the_term_that_the_default_adds_for_uneven_plexes(record):
    sheet = {"condition": ["pool", *"aaa", "pool", *"bbb"] * 2, "plex": np.repeat([*"wxyz"], 4)}
    matrix = small_matrix(np.random.default_rng(0).normal(20, 1, (30, 16)), **sheet)
    assert record(prepare(matrix, normalization="reference_channel").analysis.messages)["plex_term"] == "(1 | plex)"
