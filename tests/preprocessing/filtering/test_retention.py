import numpy as np
import pandas as pd
import pytest

import pepweave
from pepweave.preprocessing.filtering.retention import is_retention_standard

KIT = "Biognosys|iRT-Kit_WR_fusion"


def test_standards_are_told_by_name_or_sequence():
    kits = [KIT, "iRT", "iRTKit", "sp|iRT_protein|x", "P1;irt_peptides", "PRTC", "Pierce_PRTC", "RT-Kit-WR"]
    others = ["IRT1", "sp|Q38856|IRT1_ARATH", "prtC", "sp|P16317|PRTC_DICCH", "SIRT", "RTKN", ""]
    named = pd.DataFrame({"feature": "f", "protein": kits + others})
    assert named["protein"][is_retention_standard(named)].tolist() == kits
    peptides = pd.DataFrame({"feature": ["LGGNEQVTR2", "_YILAGVENSK_/2", "ALGGNEQVTR2"], "protein": "X"})
    assert is_retention_standard(peptides).tolist() == [True, True, False]


@pytest.fixture(scope="module")
def data():
    """Twice the load in one condition, and the same amount of the standard in every run."""
    rng, samples = np.random.default_rng(1), list("abcdefgh")
    proteins = [KIT] * 3 + [f"P{row // 3}" for row in range(120)]
    logs = rng.normal(22, 2, (123, 1)) + rng.normal(0, 0.1, (123, 8))
    logs[3:, 4:] += 1
    table = pd.DataFrame(np.exp2(logs), [f"f{row}" for row in range(123)], samples).assign(protein=proteins)
    return pepweave.read(table, pd.DataFrame({"sample": samples, "condition": list("xxxxyyyy")}))


def changes(data, **keys):
    return pepweave.analyze(data, **keys).tables["differential"].set_index("protein")["log2_fc"]


def test_a_standard_is_tested_only_on_request(data):
    assert KIT not in changes(data)
    assert changes(data, filter={"retention_standards": "keep"})[KIT] == pytest.approx(-1, abs=0.15)


def test_a_standard_can_still_level_the_samples(data):
    found = changes(data, normalization={"method": "standards", "proteins": [KIT]})
    assert found[KIT] == pytest.approx(0, abs=0.05)
    assert found.drop(KIT).median() == pytest.approx(1, abs=0.15)
