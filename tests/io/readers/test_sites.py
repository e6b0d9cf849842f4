from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pepweave.errors import InputError
from pepweave.io.readers import sites
from pepweave.io.readers.export import Export, ReadOptions
from pepweave.io.readers.sites import sum_by_site
from pepweave.matrix import Removal

PHOSPHO = {"residues": "STY", "with": "Phospho"}
REDOX = {"residues": "C", "without": "Carbamidomethyl"}
NA = np.nan


@pytest.fixture
def options(tmp_path):
    (path := tmp_path / "db.fasta").write_text(">sp|P1|A_HUMAN\nMKASTKCACKGSRGSR\n>sp|P2|B_HUMAN\nASTK\n")
    return ReadOptions(fasta=str(path), sites=PHOSPHO)


def export(*rows, channels=("", "")):
    features = pd.DataFrame([row[:3] for row in rows], columns=["protein", "peptide", "modified"])
    features = features.assign(feature=[f"f{row}" for row in range(len(rows))], gene="")
    columns = pd.DataFrame({"run": ["a", "b"], "channel": channels})
    values = np.log2([row[3:] or (1, 1) for row in rows])
    return Export("x.tsv", "test", features, columns, values, removals=(Removal("read", "rows", 0, len(rows)),))


def linear(result):
    return dict(zip(result.features["feature"], np.nan_to_num(2**result.values).round(6).tolist(), strict=True))


def test_forms_of_a_site_are_summed_and_the_rest_counted(options):
    study = export(
        ("P1", "ASTK", "AS(ph)TK", 1, NA),
        ("P1", "MKASTK", "M(ox)KAS(ph)TK", 10, NA),
        ("P9;P1", "ASTK", "AS(ph)T(ph)K", 5, 6),
        ("P2", "ASTK", "AS(ph)TK", 7, 8),
        ("P1", "ASTK", "ASTK"),
        ("P1", "ASTK", "1xPhospho [S/T]"),
        ("P1", "ASTK", "1xPhospho [S2(60)]"),
        ("P9", "ASTK", "AS(ph)TK"),
        ("P1", "WSK", "WS(ph)K"),
        ("P1", "GSR", "GS(ph)R"),
        ("P1", "ASTK", "what?"),
    )
    result = sum_by_site(study, options)
    assert linear(result) == {"P1--4": [11, 0], "P1--4-5": [5, 6], "P2--2": [7, 8]}
    assert np.isnan(result.values[0, 1])
    assert result.features["site"].tolist() == ["S4", "S4;T5", "S2"]
    assert result.features["peptide"][0] == "MKASTK"
    assert [each.removed for each in result.removals] == [0, 1, 1, 2, 1, 1, 1, 1]
    assert result.removals[-1] == Removal("read", sites.SUMMED, 1, 3)
    assert sum(message.level == "warning" for message in result.messages) == 3
    assert linear(sum_by_site(study, replace(options, identifications="all")))["P1--4"] == [12, 1]
    assert sum_by_site(study, ReadOptions()) is study


def test_cysteines_without_the_blocking_group(options):
    study = export(
        ("P1", "CACK", "", 1, 2),
        ("P1", "CACK", "[1] Carbamidomethyl (C)", 3, 4),
        ("P1", "CACK", "[1] Carbamidomethyl (C)|[3] Nethylmaleimide (C)", 30, 40),
        ("P1", "CACK", "[1] Carbamidomethyl (C)|[3] Carbamidomethyl (C)"),
        ("P1", "ASTK", ""),
    )
    result = sum_by_site(study, replace(options, sites=REDOX))
    assert linear(result) == {"P1--7-9": [1, 2], "P1--9": [33, 44]}
    assert "Nethylmaleimide" in result.messages[-1].text


def test_ratios_and_layers_are_not_added(options):
    study = export(*[("P1", "ASTK", "AS(ph)TK", value, value) for value in (2, 8)], channels=("light", "heavy/light"))
    result = sum_by_site(replace(study, layers={"ratio_fit": np.array([[NA, 0.8], [NA, 0.9]])}), options)
    assert linear(result) == {"P1--4": [10, 4]}
    np.testing.assert_allclose(result.layers["ratio_fit"], [[NA, 0.85]])


@pytest.mark.parametrize(
    ("row", "changes", "message"),
    [
        (("P1", "CACK", "CACK"), {"sites": REDOX}, "fixed ones"),
        (("P1", "MKASTK", "M(ox)KASTK"), {}, 'modifications are: "ox"'),
        (("P1", "ASTK", "what?"), {}, "no known spelling"),
        (("Q7", "ASTK", "AS(ph)TK"), {}, r'"Q7".*A_HUMAN'),
        (("P1", "WSK", "WS(ph)K"), {}, "not in its protein's sequence: 1"),
        (("P1", "ASTK", ""), {"fasta": None}, "Set `fasta`"),
        (("P1", "ASTK", ""), {"sites": {"residues": "C"}}, "either"),
        (("P1", "ASTK", ""), {"sites": PHOSPHO | REDOX}, "either"),
        (("P1", "ASTK", ""), {"sites": PHOSPHO | {"residues": "1"}}, "one-letter"),
    ],
)
def test_refusals(options, row, changes, message):
    with pytest.raises(InputError, match=message):
        sum_by_site(export(row), replace(options, **changes))


def test_a_table_without_modifications_is_refused(options):
    study = export(("P1", "ASTK", ""))
    with pytest.raises(InputError, match="does not tell"):
        sum_by_site(replace(study, features=study.features.drop(columns="modified")), options)
