import pytest

from pepweave.io.readers.modifications import Unreadable, is_same, parse_modifications

PEPTIDE = "AMSTCK"


def phosphates(modified):
    found = parse_modifications(PEPTIDE, modified)
    return [each[1:] for each in found if is_same("Phospho", each.label, "-AMSTCK-"[each.position or 0])]


@pytest.mark.parametrize(
    "modified",
    [
        "[N-term] Acetyl (Protein N-term)|[2] Oxidation (M)|[3] Phospho (ST)",
        "_(Acetyl (Protein N-term))AM(Oxidation (M))S(Phospho (STY))TCK_",
        "_(ac)AM(ox)S(ph)TCK_",
        "_AM(ox)pSTCK_",
        "(UniMod:1)AMS(UniMod:21)TC(UniMod:4)K",
        ".(TMT6plex)AMS(Phospho)TCK(Label:13C(6)15N(2))",
        "n[42.0106]AM[15.9949]S[79.9663]TCK",
        "n[43]AM[147]S[167]TCK",
        "[+42.0106]-AMS[+79.96633]TCK-[-0.984]",
        "AMS[+80]TC[+57]K",
        "AMS[+80.0]TC[+57.0]K",
        "K.AMS(79.9663)TCK.-",
        "_[Acetyl (Protein N-term)]AMS[Phospho (STY)]TC[Carbamidomethyl (C)]K_",
        "1xAcetyl [N-Term]; 1xPhospho [S3]; 1xLabel:13C(6)15N(2) [K6]",
        "1xPhospho [S3(100)]",
        "N-Term(Prot)(Acetyl); S3(Phospho); K6(Label:13C(6))",
        "N-term(42.0106), 3S(79.9663)",
        "0-UNIMOD:1,3-UNIMOD:21",
        "3-MOD:00046|[MS, MS:1001524, fragment neutral loss, 97.9769],2-UNIMOD:35",
        "3-CHEMMOD:+79.9663",
    ],
)
def test_every_spelling_gives_the_same_site(modified):
    assert phosphates(modified) == [(3, 1)]


@pytest.mark.parametrize(
    ("modified", "expected"),
    [
        *[(text, []) for text in ("", "null", "0", "_AMSTCK_", "AM[147]STCK", "AMS[+79.9568]TCK")],
        *[(text, [(None, 1)]) for text in ("1xPhospho [S/T]", "1xPhospho", "1xPhospho [S3; T4]", "3|4-UNIMOD:21")],
        ("null-UNIMOD:21", [(None, 1)]),
        ("2xPhospho [S3(60); T]", [(3, 0.6), (None, 1)]),
        ("3[MS,MS:1001876, modification probability, 0.2]|4[,,modification probability,0.8]-UNIMOD:21", [(4, 0.8)]),
        ("[+79.9663]-AMSTCK-[+79.9663]", [(0, 1), (7, 1)]),
    ],
)
def test_absent_and_uncertain_positions(modified, expected):
    assert phosphates(modified) == expected


@pytest.mark.parametrize("modified", ["AMS(phTCK", "AMS(ph)K", "T3(Phospho)", "[9] Phospho (ST)", "Phospho (STY)"])
def test_garbled_or_foreign_text(modified):
    with pytest.raises(Unreadable):
        parse_modifications(PEPTIDE, modified)


def test_names_masses_and_symbols():
    assert is_same("UniMod:4", "Carbamidomethyl (C)") and is_same("+57.02", "160", "C")
    assert is_same("my tag", "My Tag (K)") and is_same("*", parse_modifications("ASK", "AS*K")[0].label)
    assert not is_same("Methyl", "Dimethyl") and not is_same("Acetyl", "42.0470")
    assert not is_same("Label:13C(6)", "Label:13C(5)")
