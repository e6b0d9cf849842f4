import pandas as pd
import pytest

from pepweave.io.readers.accessions import is_contaminant, is_decoy


@pytest.mark.parametrize(
    ("group", "decoy", "contaminant"),
    [
        ("P1", False, False),
        ("", False, False),
        ("REV__P1", True, False),
        ("rev_sp|P1|A_HUMAN", True, False),
        ("DECOY_P1;Reverse_P2", True, False),
        ("REV__P1;P2", False, False),
        ("P1; CON__P2", False, True),
        ("sp|Cont_Q28178|TSP1_BOVIN", False, True),
        ("contam_sp|P1|A_HUMAN", False, True),
        ("sp|P04618|REV_HV1H2", False, False),
        ("sp|P1|CON_ECOLI", False, False),
        ("sp|P1|ACON_YEAST", False, False),
    ],
)
def test_marks(group, decoy, contaminant):
    groups = pd.Series(["P0", group, "REV__P9;REV__P8"], index=[7, 7, 2])
    assert is_decoy(groups).tolist() == [False, decoy, True]
    assert is_contaminant(groups).tolist() == [False, contaminant, False]


def test_no_rows():
    assert is_decoy(pd.Series([], dtype="str")).shape == is_contaminant(pd.Series([], dtype="str")).shape == (0,)
