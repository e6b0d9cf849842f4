"""Sites are told from peptides and proteins, however they are spelled."""

import pandas as pd
import pytest

from pepweave.sites import holds_sites, site_places


def spelled(features):
    return [f"{protein} {residue}{position}" for _, protein, residue, position in site_places(features).to_numpy()]


@pytest.mark.parametrize(
    ("feature", "protein", "expected"),
    [
        ("P12345_S15", "P12345", ["P12345 S15"]),
        ("sp|P12345-2|AKT1_HUMAN_S15", "sp|P12345-2|AKT1_HUMAN", ["sp|P12345-2|AKT1_HUMAN S15"]),
        ("AKT1_S473", "P31749;P31751", ["P31749 S473"]),
        ("AKT1_S473", "AKT1_S473", ["AKT1 S473"]),
        ("H2-K1_S333", "P01901", ["P01901 S333"]),
        ("AKT1-pS473", "P31749", ["P31749 S473"]),
        ("AKT1 (Ser473)", "P31749", ["P31749 S473"]),
        ("AKT1;S473;RPHFPQFSYSASGTA", "P31749", ["P31749 S473"]),
        ("P2_K48", "P1;P2", ["P2 K48"]),
        ("P1_S15___2", "P1", ["P1 S15"]),
        ("P1_S118_M2", "P1", ["P1 S118"]),
        ("P1_S118_M1_1", "P1", ["P1 S118"]),
        ("P1_S15+T19", "P1", ["P1 S15", "P1 T19"]),
        ("P1_S15_T19", "P1", ["P1 S15", "P1 T19"]),
        ("P1_10_25_2_2_S15T19", "P1", ["P1 S15", "P1 T19"]),
        ("P1;P2_S36;37+T40;41", "P1;P2", ["P1 S36", "P2 S37", "P1 T40", "P2 T41"]),
        ("NP_005154.2:s473t479", "NP_005154.2", ["NP_005154.2 S473", "NP_005154.2 T479"]),
        ("Cre01.t1|PACid:307|--66-321", "Cre01.t1|PACid:307|", ["Cre01.t1|PACid:307| 66", "Cre01.t1|PACid:307| 321"]),
        ("A0FGR8_755|758", "A0FGR8", ["A0FGR8 755", "A0FGR8 758"]),
    ],
)
def test_a_name_gives_its_places(feature, protein, expected):
    features = pd.DataFrame({"feature": [feature], "protein": [protein]})
    assert spelled(features) == expected
    assert holds_sites(features)


def test_the_site_column_comes_first_and_rows_count_from_zero():
    features = pd.DataFrame(
        {"feature": ["P1--6-12", "x", "17"], "protein": ["P1", "P2", "P3;P4"], "site": ["C6;C12", "", "Y7"]},
        index=[5, 7, 9],
    )
    assert spelled(features) == ["P1 C6", "P1 C12", "P3 Y7"]
    assert site_places(features)["row"].tolist() == [0, 0, 2]


@pytest.mark.parametrize(
    "name",
    ["{protein}", "{protein}_{within}", "{protein}_{row}", "{protein}_P{within}", "{protein}_pep{within}",
     "{protein}--PEPTIDEK", "PEPTIDEK_{within}", "AAS(UniMod:21)K{within}", "PEPTIDEK/2/y{within}", "{protein}-2"],
)  # fmt: skip
def test_peptides_and_proteins_are_no_sites(name):
    proteins = [f"Q{10000 + row // 3}" for row in range(1500)]
    names = [name.format(protein=protein, within=row % 3 + 1, row=row + 1) for row, protein in enumerate(proteins)]
    features = pd.DataFrame({"feature": names, "protein": proteins})
    assert not holds_sites(features)
    assert site_places(features).empty


def test_a_few_genes_that_look_like_sites_make_no_table_of_sites():
    genes = ["H2-K1", "H2-T23", "Actb", "Gapdh", "Tp53"]
    assert not holds_sites(pd.DataFrame({"feature": genes, "protein": genes}))
    assert not holds_sites(pd.DataFrame({"feature": [], "protein": []}))
