import numpy as np
import pandas as pd
import pytest

import pepweave
from pepweave.analyses import TYPES
from pepweave.assessment.qc.duplicates import find_copies
from tests.assessment.qc.test_warnings import check, simulate

COPIES = {
    "same": lambda column: column,
    "scaled": lambda column: column + 1.3,
    "three digits": lambda column: np.log2([float(f"{each:.2e}") for each in 2**column]),
    "one decimal": lambda column: column.round(1),
}


@pytest.mark.parametrize("copy", COPIES)
@pytest.mark.parametrize("target", [1, 2])
def test_a_copy_is_found_among_two_and_two(copy, target):
    values = simulate(1, 2, rows=60)[0]
    assert find_copies(values) == []
    values[:, target] = COPIES[copy](values[:, 0])
    assert find_copies(values) == [[0, target]]


@pytest.mark.parametrize("kind", TYPES)
def test_every_type_of_analysis_names_all_the_copies_in_one_warning(kind, monkeypatch):
    monkeypatch.setattr("pepweave.assessment.qc.assessment.sample_warnings", lambda *_, **__: ())
    values, sheet = simulate(1, 3, rows=100)
    values[:, [1, 4]] = values[:, [0]]
    (text,) = check(values, sheet, kind=kind)[1].query("check == 'duplicate'")["text"]
    assert text.startswith('"s0", "s1" and "s4" hold the same numbers')


def test_close_repeats_small_counts_and_constant_columns_are_no_copies():
    rng = np.random.default_rng(1)
    values = simulate(1, 3)[0]
    values[:, 1] = values[:, 0] + rng.normal(0, 0.04, len(values))
    values[:, 2:4] = np.log2(rng.integers(1, 4, (len(values), 1)))
    values[:, 4:] = 0
    assert find_copies(values) == []


def test_a_pasted_column_is_named_after_a_whole_analysis():
    values = 2 ** simulate(1, 2, rows=150)[0]
    table = pd.DataFrame(values[:, [0, 0, 2, 3]], columns=["a1", "a2", "b1", "b2"])
    table = table.assign(feature=table.index.astype(str), protein=(table.index // 3).astype(str))
    sheet = pd.DataFrame({"sample": ["a1", "a2", "b1", "b2"], "condition": list("aabb")})
    warnings = pepweave.prepare(table, sheet).tables["warnings"]
    assert '"a1" and "a2"' in warnings.query("check == 'duplicate'")["text"].item()
