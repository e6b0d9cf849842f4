import csv

import numpy as np
import pandas as pd
import pytest

from pepweave.errors import InputError
from pepweave.io.readers.export import ReadOptions
from pepweave.io.readers.sites import sum_by_site
from pepweave.io.readers.special import read_special, recognise
from tests.helpers import shared

HEADER = """,,,,,,Normalized abundance,,Raw abundance,,Spectral counts,
,,,,,,NA,ko,NA,ko,NA,ko
#,Score,Sequence,Modifications,Accession,Use in quantitation,1,b,1,b,1,b
"""
CAM = "[2] Carbamidomethyl (C)"
ROWS = [
    (1, 50, "ACCK", "", "A", 100),
    (2, 40, "ACCK", CAM, "A", 200),
    (3, 13, "LOWK", "", "A", 1),
    (4, "---", "ACCK", "", "A", 1),
    (5, 60, "KERK", "", "CON__K", 1),
    (6, 30, "BOTHK", "", "A", 300),
    (6, 30, "BOTHK", "", "B", 300),
    (7, 20, "WEAKK", "", "C", 400),
    (7, 25, "GOODK", "", "B", 400),
    (8, 25, "MOREK", "", "B", 500),
]


def peptides(tmp_path, rows=ROWS):
    lines = [",".join(map(str, [*row[:5], False, row[5], 0, 2 * row[5], 7000, 1, 1])) + "\n" for row in rows]
    (path := tmp_path / "peptides.csv").write_text(HEADER + "".join(lines))
    return path


def proteins(tmp_path, *rows):
    header = ",,,Normalized abundance\n,,,wt\nAccession,Unique peptides,Confidence score,1\n"
    (path := tmp_path / "proteins.csv").write_text(header + "".join(f"{row},1000\n" for row in rows))
    return str(path)


def read(path, **options):
    assert recognise(path, ReadOptions()) == "progenesis"
    export = read_special("progenesis", path, ReadOptions(**options))
    assert export.removals[0].kept - sum(each.removed for each in export.removals) == len(export.features)
    return export


def first_run(export):
    return dict(zip(export.features["feature"], (2 ** export.values[:, 0]).round(6), strict=True))


def test_each_stage_of_the_preparation(tmp_path):
    export = read(peptides(tmp_path))
    assert first_run(export) == {"A--ACCK": 300, "B--BOTHK": 300, "B--GOODK": 400, "B--MOREK": 500}
    assert [each.removed for each in export.removals] == [0, 0, 1, 1, 1, 1, 1, 1]
    assert export.columns.to_dict("list") == {"run": ["1", "b"], "channel": ["", ""], "condition": ["NA", "ko"]}
    assert np.isnan(export.values[:, 1]).all()
    assert first_run(read(peptides(tmp_path), quantity="raw"))["A--ACCK"] == 600
    assert first_run(read(peptides(tmp_path), identifications="all"))["A--ACCK"] == 301
    pd.testing.assert_frame_equal(read(peptides(tmp_path, ROWS[::-1])).features, export.features)


@pytest.mark.parametrize(
    ("rows", "winner"),
    [
        (["A,3,10", "B,2,99"], "A"),
        (["A,2,10", "B,2,99"], "B"),
        (["A,2,10", "B,2,10"], "A"),
        (["B;A,2,10"], "B"),
        (["B,0,1"], "B"),
    ],
)
def test_parsimony_by_the_protein_export(tmp_path, rows, winner):
    export = read(peptides(tmp_path), proteins=proteins(tmp_path, *rows))
    assert export.features.query("peptide == 'BOTHK'")["protein"].tolist() == [winner]


def test_tied_identifications_are_reported(tmp_path):
    export = read(peptides(tmp_path, [(1, 30, "LK", "", "A", 100), (1, 30, "IK", "", "A", 100)]))
    assert first_run(export) == {"A--IK": 100}
    assert "tie in score: 1" in export.messages[-1].text


def test_oxidized_cysteines(tmp_path):
    (fasta := tmp_path / "db.fasta").write_text(">A\nMKACCKR\n")
    settings = {"fasta": str(fasta), "sites": {"residues": "C", "without": "Carbamidomethyl"}}
    export = read(peptides(tmp_path, [*ROWS, (9, 70, "ACCKR", CAM, "A", 5)]), **settings)
    sites = sum_by_site(export, ReadOptions(**settings))
    assert first_run(sites) == {"A--4-5": 100, "A--5": 205}
    assert sites.features["peptide"].tolist() == ["ACCK", "ACCKR"]


def test_resaved_files(tmp_path):
    clean = read(path := peptides(tmp_path))
    rows = list(csv.reader(path.read_text().splitlines()))
    by_r = [[cell.replace(" ", ".") or f"X.{at}" for at, cell in enumerate(rows[0])], *rows[1:]]
    with_note = [[*row[:10], "note" if at > 1 else ""] for at, row in enumerate(rows)]
    for saved, delimiter in ((by_r, ","), ([["My study"], *rows], ";"), (with_note, "\t")):
        path.write_text("".join(delimiter.join(row) + "\r\n" for row in saved), encoding="utf-16")
        assert first_run(read(path)) == first_run(clean)
        assert read(path, quantity="Raw abundance").columns.equals(clean.columns)


def test_workbook(tmp_path):
    clean = read(path := peptides(tmp_path))
    pd.DataFrame(csv.reader(path.read_text().splitlines())).to_excel(tmp_path / "a.xlsx", header=False, index=False)
    assert first_run(read(tmp_path / "a.xlsx")) == first_run(clean)


def test_refusals(tmp_path):
    path = peptides(tmp_path)
    for options, message in [
        ({"quantity": "Spectral counts"}, "no quantity"),
        ({"min_score": 99}, "no row is left"),
        ({"proteins": str(path)}, "Unique peptides"),
        ({"proteins": proteins(tmp_path, "Z,1,1")}, "same experiment"),
    ]:
        with pytest.raises(InputError, match=message):
            read(path, **options)
    with pytest.raises(InputError, match="listed twice"):
        read(proteins(tmp_path, "A,1,1", "A,1,1"))


@pytest.mark.parametrize(
    ("name", "shape", "lists", "zeros", "spots"),
    [
        ("proteins_2runs.csv", (2851, 2), 49, 162, (5102.13612736753, 5102.13612736753)),
        ("proteins_12runs.csv", (1982, 12), 61, 2192, (61176.2172751841, 55405.6600084964)),
    ],
)
def test_real_proteins(name, shape, lists, zeros, spots):
    normalized, raw = (read(shared("formats", "progenesis", name), quantity=each) for each in (None, "raw"))
    assert raw.values.shape == shape and np.isnan(raw.values).sum() == zeros
    assert raw.features["protein"].str.contains(";").sum() == lists
    assert (2 ** normalized.values[0, 0], 2 ** raw.values[0, 0]) == pytest.approx(spots)


def test_real_peptides():
    path = shared("formats", "progenesis", "peptides_2runs.csv")
    ions = read(path, identifications="all", repeats="keep")
    assert ions.removals[0].kept == 3500 and ions.values.shape == (2984, 2)
    assert first_run(ions)["Cre06.g263450.t1.2|PACid:30779125|--QLIVGVNK"] == pytest.approx(1364.78123021611)
    export = read(path, proteins=str(path.with_name("proteins_2runs.csv")))
    assert {each.reason: each.removed for each in export.removals}["no score"] == 651
    table = pd.read_csv(path, header=2, na_values="---")
    once = table[table["Score"] > 13].drop_duplicates("#")
    assert np.nansum(2**export.values, axis=0) == pytest.approx(once.iloc[:, 16:18].sum().to_numpy())


def test_real_phosphopeptides_in_made_up_proteins(tmp_path):
    path = shared("formats", "progenesis", "peptides_2runs.csv")
    table = pd.read_csv(path, header=2)
    joined = table.groupby("Accession")["Sequence"].agg(lambda each: "X".join(sorted(set(each))))
    (fasta := tmp_path / "db.fasta").write_text("".join(f">{name}\n{cell}\n" for name, cell in joined.items()))
    options = ReadOptions(fasta=str(fasta), sites={"residues": "STY", "with": "Phospho"})
    export = read_special("progenesis", path, options)
    sites = sum_by_site(export, options)
    removed = {each.reason: each.removed for each in sites.removals}
    assert removed["peptide with no site"] == (~export.features["modified"].str.contains("Phospho")).sum()
    assert sites.features["site"].str.fullmatch(r"[STY]\d+(;[STY]\d+)*").all() and len(sites.features) > 300


def test_real_peptides_with_probabilities_as_scores():
    path = shared("formats", "progenesis", "peptides_12runs_resaved.csv")
    export, raw = read(path), read(path, quantity="raw", repeats="keep")
    assert export.removals[0].kept == 51 and "".join(export.columns["condition"]) == "AAAABBBBCCCC"
    assert any("not Mascot's" in message.text for message in export.messages)
    spots = [first_run(each)["sp|P37838|NOP4_YEAST--VAVDFAVQKN"] for each in (export, raw)]
    assert spots == pytest.approx([12419062.2773272, 12942224.1383481])
    assert np.isnan(raw.values).sum() == 8 and export.features["gene"][0] != ""
