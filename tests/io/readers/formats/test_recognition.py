"""A format is named only on evidence, and what a refusal advises makes the file read."""

import re

import numpy as np
import pandas as pd
import pytest
import yaml

from pepweave.errors import InputError
from pepweave.io.readers.dispatch import read_export
from pepweave.io.readers.export import ReadOptions
from tests.io.readers.formats.examples import column_names, linear, read
from tests.io.readers.formats.more_examples import MORE_EXAMPLES


def refused(folder, text, **options):
    with pytest.raises(InputError) as caught:
        read(folder, text, **options)
    return caught.value.problem


def advised(text, problem, options):
    """The table and the settings, changed as the refusal says."""
    options = {key: value for key, value in options.items() if f"Remove `{key}`" not in problem}
    for setting in re.findall(r"(?:set|and) `(\w+: [^`]+)`", problem):
        options |= yaml.safe_load(setting)
    for old, new in re.findall(r'rename "([^"]+)" to `(\w+)`', problem):
        text = text.replace(old, new, 1)
    return text, options


def warnings(export):
    return " ".join(each.text for each in export.messages if each.level == "warning")


@pytest.mark.parametrize(
    "header",
    [
        "Protein Group | Score | Mass | a | b",
        "pg | Coverage | a | b",
        "ProteinName | filename | Charge | Decoy | Value",
        "Protein | Peptide | Replicate | Value",
        "Sequence | Proteins | a | b",
    ],
)
def test_everyday_words_name_no_engine(tmp_path, header):
    problem = refused(tmp_path, header + "\n" + " | ".join(["100"] * len(header.split(" | "))))
    assert "not that of a known format" in problem


def test_a_trimmed_protein_matrix_still_reads(tmp_path):
    assert read(tmp_path, "Protein.Group | a | b\nP1 | 100 | 200").format == "diann_pg_matrix"


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("R.FileName | PG.ProteinAccessions | P.MoleculeID | PSM.TMT6_126 (Raw)", "SpectroMine"),
        ("Sequence | Proteins | Selected_fragments | a_MS1", "DIA-Umpire"),
        ("Acc # | DB Peptide | Int 126", "Protein Prospector"),
        ("mod_seq_charge_hash | a | b", "AlphaDIA matrix that names no proteins"),
        ("peptidoform | pg_accessions | reference_file_name | intensities", "quantms.*msstats_in.csv"),
        ("Accession | a Area | A Area | Group Profile (Ratio)", "PEAKS table without"),
        ("filename | FullPeptideName | ProteinName | Intensity", 'OpenSWATH results, but the header lacks "m_score"'),
    ],
)
def test_an_unread_table_gets_its_engines_name(tmp_path, header, message):
    assert re.search(message, refused(tmp_path, header + "\n" + " | ".join(["100"] * len(header.split(" | ")))))


@pytest.mark.parametrize(
    ("text", "options", "values"),
    [
        ("Protein count | Acc | a | b\n1 | P1 | 100 | 200\n1 | P2 | 300 | 400", {}, [[100, 200], [300, 400]]),
        ("Prot | Seq | z | a\nP1 | AK | 2 | 100\nP1 | AK | 3 | 200", {}, [[100], [200]]),
        ("Prot | Spot | a | b\nP1 | s1 | 100 | 200\nP1 | s2 | 300 | 400", {}, [[100, 200], [300, 400]]),
        ("Prot | a | b\nP1 | 100 | 200\nP1 | 300 | 400", {}, [[400, 600]]),
        ('The "ID": x | log2FC | a | b\nP1 | -1.5 | 100 | 200', {}, [[100, 200]]),
        ("Prot | a | b\nP1 | 100 | 200", {"format": "maxquant"}, [[100, 200]]),
        ("Peptide | Protein | numFragments | a\nAK | P1 | ~ | 100", {}, [[np.nan, 100]]),
        ("Sequence | Proteins | Intensity\nAK | P1 | 100", {}, [[100]]),
        (
            "rawfile | ProForma | proteins | area\na | AK | P1 | 100\na | AK | P1 | 50\nb | AK | P1 | 200",
            {},
            [[150, 200]],
        ),
    ],
)
def test_the_advice_reads_the_table(tmp_path, text, options, values):
    text, options = advised(text, refused(tmp_path, text, **options), options)
    table = linear(read(tmp_path, text, **options))
    np.testing.assert_allclose(table.drop(columns="Protein count", errors="ignore"), values)


@pytest.mark.parametrize(
    ("text", "options", "message", "mended_text", "mended_options"),
    [
        (
            "Prot | a\nP1 | 100",
            {"columns": {"protein": "Prt"}},
            'closest is "Prot"',
            None,
            {"columns": {"protein": "Prot"}},
        ),
        (
            "Prot | a\nP1 | 100",
            {"format": "matrix"},
            "identifier columns",
            None,
            {"format": "matrix", "columns": {"protein": "Prot"}},
        ),
        (
            "Protein IDs | Intensity a\nP1 | 100",
            {"quantity": "iBAQ"},
            'from "Intensity"',
            None,
            {"quantity": "Intensity"},
        ),
        (
            "Protein IDs | LFQ intensity a | Intensity a\nP1 | 0 | 100",
            {},
            'another `quantity`: "Intensity"',
            None,
            {"quantity": "Intensity"},
        ),
        ("feature | protein | a\nf | P1 | 1o0", {}, "Correct those cells", "feature | protein | a\nf | P1 | 100", {}),
        (
            "Protein.Group | Precursor.Id | Precursor.Quantity\nP1 | AK2 | 100",
            {},
            'lacks "Run"',
            "Run | Protein.Group | Precursor.Id | Precursor.Quantity\na | P1 | AK2 | 100",
            {},
        ),
        (
            "Master | Accession | Abundance: F1\nMaster Protein | P1 | 100\n~ | Annotated Sequence | ~",
            {},
            "top level alone",
            "Master | Accession | Abundance: F1\nMaster Protein | P1 | 100",
            {},
        ),
    ],
)
def test_other_remedies_work(tmp_path, text, options, message, mended_text, mended_options):
    assert message in refused(tmp_path, text, **options)
    np.testing.assert_allclose(linear(read(tmp_path, mended_text or text, **mended_options)), [[100]])


def test_an_unknown_table_gets_a_short_message(tmp_path):
    text = " | ".join(["Acc", *(f"sample_{each}" for each in range(60))]) + "\nP1" + " | 100" * 60
    assert len(refused(tmp_path, text)) < 350
    assert "columns:" not in refused(tmp_path, "Name | Note\nP1 | fine")


def study(**more):
    rng = np.random.default_rng(1)
    samples = rng.lognormal(14, 2, (40, 1)) * rng.lognormal(0, 0.3, (40, 4)) * [1, 1, 0.1, 5]
    names = [f"P{row}" for row in range(40)]
    return pd.DataFrame(samples, columns=list("abcd")).assign(feature=names, protein=names, **more)


@pytest.mark.parametrize(
    ("name", "cells", "reason"),
    [
        ("Avg. Mass", np.linspace(2e5, 9e5, 40), "named like"),
        ("x", np.linspace(5, 90, 40), "100 times"),
        ("no", np.arange(40) + 1e6, "counting"),
    ],
)
def test_a_column_that_is_no_sample_is_pointed_out(tmp_path, name, cells, reason):
    study(**{name: cells}).to_csv(path := tmp_path / "wide.csv", index=False)
    for wanted in ([], [*"abcd", name]):
        assert re.search(
            f'intensities: "{name}" \\([^;]*{reason}', warnings(read_export(path, ReadOptions(), wanted=wanted))
        )
    assert not warnings(read_export(path, ReadOptions(), wanted=list("abcd")))


def test_a_sample_that_is_lost_to_one_cell_is_pointed_out(tmp_path):
    study(e=["about 5", *range(100_000, 490_000, 10_000)], note="fine").to_csv(path := tmp_path / "w.csv", index=False)
    assert 'a cell of text: "e" (has "about 5").' in warnings(read_export(path, ReadOptions()))


def test_unequal_loading_and_logarithms_raise_no_warning(tmp_path):
    table = study()
    table.to_csv(path := tmp_path / "wide.csv", index=False)
    assert not warnings(read_export(path, ReadOptions()))
    table.assign(**np.log2(table[list("abcd")])).to_csv(path, index=False)
    assert not warnings(read_export(path, ReadOptions(scale="log2")))


def test_a_peaks_group_is_one_protein(tmp_path):
    features = read(tmp_path, MORE_EXAMPLES["PEAKS protein-peptides"].text).features
    assert features[["protein", "peptide", "shared"]].to_numpy().tolist() == [
        ["P1;P2", "AMK", False],
        ["P3", "CK", False],
    ]


def test_an_alignment_may_choose_the_second_peak_group(tmp_path):
    text = "filename | FullPeptideName | ProteinName | Intensity | m_score | peak_group_rank | align_clusterid"
    export = read(tmp_path, f"{text}\na | AK | P1 | 100 | 0 | 2 | 1\na | AK | P1 | 900 | 0 | 1 | 2")
    np.testing.assert_allclose(linear(export), [[100]])


def test_lists_in_parquet_are_protein_groups(tmp_path):
    row = {"peptidoform": "AK", "pg_accessions": ["P1", "P2"], "gg_names": None, "channel": "LFQ", "intensity": 100.0}
    rows = pd.DataFrame([row | {"reference_file_name": run} for run in "ab"])
    rows.to_parquet(path := tmp_path / "feature.parquet")
    export = read_export(path, ReadOptions())
    assert (export.features["protein"].tolist(), column_names(export)) == (["P1;P2"], ["a", "b"])
