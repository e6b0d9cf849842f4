import pandas as pd
import pytest

from pepweave.assessment.qc.reference import sample_reference
from pepweave.io.storage.files import write_tsv
from pepweave.output.report.sample import sample_page, sample_values
from pepweave.runtime.console import closing_words, layout_or_exit
from pepweave.runtime.receipts import recording
from tests.helpers import ROOT, small_matrix


@pytest.mark.parametrize("current", [True, False])
def test_the_terminal_shows_warnings_only_while_they_are_current(current, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    layout = layout_or_exit({"results": str(tmp_path)}, [])
    job = layout.jobs["qc/treatment"]
    with recording(tmp_path, job.key, job.stamp if current else "earlier"):
        table = pd.DataFrame({"check": ["swap"], "sample": "a", "text": '"a" looks swapped.'})
        write_tsv(table, layout.path(job["warnings"]))
    assert ('Warning (treatment): "a" looks swapped.' in closing_words(layout)) == current


def test_a_reference_channel_is_not_said_to_be_left_out():
    read = small_matrix([[1, 2, 3], [4, 6, 5], [9, 7, 8]])
    normalized = read.take_samples([1, 2])
    reference = sample_reference(read, normalized)
    table = sample_values(read.take_samples([0]), normalized.take_samples([]), reference)
    page = sample_page(table, reference, sample="s0", dataset="d", analysis="x", in_analysis=False, is_reference=True)
    assert "is a reference channel" in page
    assert "leaves this sample out" not in page
