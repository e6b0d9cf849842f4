"""Exports that were searched apart."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest

import pepweave
from pepweave.io.sheets.union import unite_features


def table(text):
    """Rows of `feature=protein`, or of a protein alone."""
    rows = [(cell.partition("=")[0], cell.rpartition("=")[2]) for cell in text.split()]
    return pd.DataFrame(rows, columns=["feature", "protein"]).assign(gene="")


def joined(tables):
    """Each row of the union as `feature=protein`, with the number of files that have it."""
    union = unite_features(tables)
    assert all(len(set(home)) == len(home) for home in union.homes)
    names = union.features["feature"] + "=" + union.features["protein"]
    return dict(zip(names, np.bincount(np.concatenate(union.homes)).tolist(), strict=True)), union


X, Y, Z, S = "AAAAAAK", "CCCCCCK", "DDDDDDK", "EEEEEEK"
CASES = {
    "another order": (["A;B C", "B;A C"], {"A;B=A;B": 2, "C=C": 2}, "info"),
    "a FASTA header": (["P12345", "sp|P12345|X_HUMAN"], {"P12345=P12345": 2}, "info"),
    "one more member": (["A", "B;A"], {"A=A": 2}, "warning"),
    "most files name it": (["A;B", "A", "A;B"], {"A;B=A;B": 3}, "warning"),
    "another isoform": (["P12345-2", "P12345"], {"P12345=P12345": 2}, "warning"),
    "genes are no isoforms": (["NKX2-1", "NKX2-5"], {"NKX2-1=NKX2-1": 1, "NKX2-5=NKX2-5": 1}, None),
    "told apart in both": (["A A;B", "A;B A"], {"A=A": 2, "A;B=A;B": 2}, None),
    "split in one": (["B;A", "A B"], {"B=B": 2, "A=A": 1}, "warning"),
    "no chain": (["A", "A;B", "B"], {"A=A": 2, "B=B": 1}, "warning"),
    "peptides follow their group": (
        [f"{X}=A {Y}=A", f"{X}=A;B {Z}=A;B"],
        {f"{X}=A": 2, f"{Y}=A": 1, f"{Z}=A": 1},
        "info",
    ),
    "no peptide in common": ([f"{X}=A", f"{Y}=A;B"], {f"{X}=A": 1, f"{Y}=A": 1}, "info"),
    "another razor protein": (
        [f"{X}=A {Y}=A {S}=A", f"{Z}=B {S}=B"],
        {f"{X}=A": 1, f"{Y}=A": 1, f"{Z}=B": 1, f"{S}=A": 2},
        "info",
    ),
    "a split group": ([f"{X}=A;B {Y}=A;B", f"{X}=A {Y}=B"], {f"{X}=A": 2, f"{Y}=B": 2}, "info"),
    "another accession": ([f"{X}=A {Y}=A", f"{X}=B {Y}=B {Z}=B"], {f"{X}=A": 2, f"{Y}=A": 2, f"{Z}=A": 1}, "info"),
    "no protein in one": ([f"{X}=", f"{X}=A"], {f"{X}=A": 2}, None),
    "numbers of rows": (["1=A 2=B", "1=B 2=C"], {"1=A": 1, "2=B": 1, "1=B": 1, "2=C": 1}, "warning"),
    "names within a protein": (["p1=A p1=B", "p1=A;C p1=B"], {"p1=A": 2, "p1=B": 2}, "info"),
    "listed twice in one": ([f"{X}=A {X}=B", f"{X}=A"], {f"{X}=A": 2, f"{X}=B": 1}, "warning"),
}


@pytest.mark.parametrize(("files", "expected", "level"), CASES.values(), ids=CASES)
def test_features_are_joined_in_any_order_of_the_files(files, expected, level):
    for order in permutations(files):
        found, union = joined([table(each) for each in order])
        assert found == expected
        assert max((each.level for each in union.messages), default=None) == level


def test_a_peptide_that_two_proteins_claim_is_shared():
    _, union = joined([table(f"{X}=A {Y}=B {S}=A"), table(f"{X}=A {Y}=B {S}=B")])
    assert union.features.set_index("feature")["shared"].to_dict() == {X: False, Y: False, S: True}
    assert f'"{S}"' in union.messages[0].text


def test_sites_are_joined_only_on_one_leading_protein():
    files = ["A_S5=A P12345_S9=P12345", "A;B_S5=A;B P12345-2_S9=P12345-2"]
    found, union = joined([table(each).assign(site=["S5", "S9"]) for each in files])
    assert found == {"A_S5=A": 2, "P12345_S9=P12345": 1, "P12345-2_S9=P12345-2": 1}
    assert union.messages[-1].level == "warning"


def test_the_gene_is_that_of_the_chosen_group():
    _, union = joined([table("B;A").assign(gene="b;a"), table("A").assign(gene="a")])
    assert union.features["gene"].tolist() == ["a"]


def peptides(rng, samples, group):
    numbers = np.arange(120)
    names = pd.DataFrame({"feature": [f"PEPTIDE{n}K" for n in numbers], "protein": [f"P{n // 3}" for n in numbers]})
    names["protein"] = names["protein"].replace("P0", group)
    logs = 20 + numbers[:, None] % 7 + rng.normal(0, 0.1, (120, len(samples)))
    return names.join(pd.DataFrame(np.exp2(logs), columns=samples))


def test_conditions_that_were_searched_apart_give_no_false_call():
    rng, sheet = np.random.default_rng(1), pd.DataFrame({"sample": list("abcdefgh"), "condition": list("xxxxyyyy")})
    first, second = peptides(rng, list("abcd"), "P0"), peptides(rng, list("efgh"), "P0;P0-2")
    second.loc[second["protein"] == "P1", list("efgh")] *= 4
    tested = pepweave.analyze(pepweave.read([first, second], sheet)).tables["differential"]
    assert len(tested) == 40
    assert tested["protein"][tested["q_value"] < 0.01].tolist() == ["P1"]


def test_fractions_that_were_searched_apart_are_summed():
    files = [table(f"{X}=A;B").assign(f1=1000.0), table(f"{X}=B;A").assign(f2=3000.0)]
    sheet = pd.DataFrame({"sample": "s", "run": ["f1", "f2"], "fraction": [1, 2]})
    np.testing.assert_allclose(np.exp2(pepweave.read(files, sheet).matrix.values), [[4000]])


def test_plexes_that_were_searched_apart_share_their_rows():
    files = [
        pd.DataFrame({"Majority protein IDs": [group], "Protein IDs": group}).assign(
            **{f"Reporter intensity corrected {channel} {plex}": 1000.0 * channel for channel in (1, 2)}
        )
        for plex, group in (("p1", "A;B"), ("p2", "B;A;C"))
    ]
    sheet = pd.DataFrame({"sample": list("abcd"), "run": ["p1", "p1", "p2", "p2"], "channel": [1, 2, 1, 2]})
    np.testing.assert_allclose(np.exp2(pepweave.read(files, sheet).matrix.values), [[1000, 2000, 1000, 2000]])
