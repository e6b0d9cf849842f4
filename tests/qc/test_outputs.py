import os
from pathlib import Path

import pandas as pd

from pepweave.planning.console import closing_words, layout_or_exit
from pepweave.planning.layout import main_table
from pepweave.qc.reference import sample_reference
from pepweave.report.sample import sample_page, sample_values
from pepweave.storage.files import write_text, write_tsv
from tests.helpers import ROOT, small_matrix


def test_the_terminal_shows_warnings_only_while_they_are_current(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    layout = layout_or_exit({"results": str(tmp_path)}, [])
    analysis = next(iter(layout.analyses.values()))
    warnings = Path(layout.qc_tables(analysis)["warnings"])
    write_text("", main_table(layout, analysis))
    write_tsv(pd.DataFrame({"check": ["swap"], "sample": "a", "text": '"a" looks swapped.'}), warnings)
    assert f'Warning ({analysis.name}): "a" looks swapped.' in closing_words(layout)
    os.utime(warnings, (0, 0))
    assert not any("swapped" in line for line in closing_words(layout))


def test_a_reference_channel_is_not_said_to_be_left_out():
    read = small_matrix([[1, 2, 3], [4, 6, 5], [9, 7, 8]])
    normalized = read.take_samples([1, 2])
    reference = sample_reference(read, normalized)
    table = sample_values(read.take_samples([0]), normalized.take_samples([]), reference)
    page = sample_page(table, reference, sample="s0", dataset="d", analysis="x", in_analysis=False, is_reference=True)
    assert "is a reference channel" in page
    assert "leaves this sample out" not in page
