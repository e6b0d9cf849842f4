import pandas as pd
import pytest

from pepweave.analyses.metaprotein.memberships import proteins_called
from pepweave.analyses.pulldown.recovery import find_baits
from pepweave.assessment.enrichment.membership import membership
from pepweave.io.readers.gene_sets import GeneSet
from pepweave.output.figures.labels import gene_or, label, labels
from pepweave.preprocessing.normalization.standards import standard_rows
from pepweave.protein_names import Names

KINASE = "sp|P0AD61|KPYK1_ECOLI"
FEATURES = pd.DataFrame({"feature": ["a", "b", "c"], "protein": [KINASE, "P04637", "Q86U42-2"], "gene": ""})


@pytest.mark.parametrize(("name", "row"), [("P0AD61", 0), ("KPYK1_ECOLI", 0), ("sp|P04637|P53_HUMAN", 1)])
def test_either_spelling_names_a_protein_in_every_key(name, row):
    protein = FEATURES["protein"][row]
    assert Names(FEATURES).find(name) == proteins_called(name, FEATURES) == [protein]
    assert find_baits(FEATURES, {"bait": name}) == {"bait": {protein}}
    assert standard_rows(FEATURES, [name]).nonzero()[0].tolist() == [row]


def test_an_accession_finds_its_isoform():
    assert Names(FEATURES).find("Q86U42") == ["Q86U42-2"]


def test_the_databases_prefix_names_no_bait():
    assert find_baits(FEATURES, {"SP_wt": ""}) == {"SP_wt": set()}


def test_an_entry_name_is_no_gene_in_a_set():
    sets = [GeneSet("by accession", "", ("P0AD61",)), GeneSet("by a symbol", "", ("KPYK1",))]
    assert membership(sets, FEATURES).toarray()[:, 0].tolist() == [1, 0]


def test_rows_get_short_names_that_differ():
    rows = [
        (KINASE, KINASE, "", "KPYK1_ECOLI"),
        ("sp|P0AD61-2|KPYK1_ECOLI", "sp|P0AD61-2|KPYK1_ECOLI", "", "KPYK1_ECOLI-2"),
        (f"{KINASE}_S15", KINASE, "", "KPYK1_ECOLI_S15"),
        (f"{KINASE};P1", f"{KINASE};P1", "", "KPYK1_ECOLI +1"),
        ("P04637_S15", "P04637", "TP53", "TP53_S15"),
        ("PEPTIDEK/2", "P04637", "TP53", "TP53 PEPTIDEK/2"),
        ("P04637", "P04637", "TP53", "TP53"),
        ("P04637", "P04637", "TP53", "TP53"),
        ("Q86U42", "Q86U42", "PABPN1", "PABPN1 Q86U42"),
        ("sp|Q86U42-2|PABP2_HUMAN", "sp|Q86U42-2|PABP2_HUMAN", "PABPN1", "PABPN1 Q86U42-2"),
    ]
    table = pd.DataFrame(rows, columns=["id", "protein", "gene", "shown"])
    assert gene_or(table, "id").tolist() == table["shown"].tolist()
    assert label(KINASE, most=16) == "KPYK1_ECOLI"


def test_labels_get_more_room_where_cutting_would_make_them_alike():
    assert len(set(labels([f"TUBULIN_A{number}_HUMAN;TBB5_HUMAN" for number in range(5)]))) == 5
