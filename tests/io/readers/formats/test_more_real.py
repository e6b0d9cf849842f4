"""Real exports of further engines against plain pandas, and every real header against the wrong engine."""

import numpy as np
import pandas as pd
import pytest

import pepweave
from pepweave.errors import InputError
from pepweave.io.readers.dispatch import read_export
from pepweave.io.readers.export import ReadOptions
from pepweave.io.readers.formats.catalog import FORMATS
from pepweave.io.readers.formats.plan import make_plan
from pepweave.io.readers.formats.recognition import fitting, open_export, refusal, unread_as
from pepweave.io.readers.special import recognise
from pepweave.io.tables import open_table, table_from_rows
from pepweave.plan.starter.project import SHEET, start_project
from tests.helpers import shared
from tests.io.readers.formats.examples import linear
from tests.io.readers.formats.test_recognition import advised

pytestmark = pytest.mark.slow

CONTAMINANT = "Cont_|CONTAMINANT_"
UNREAD = {
    "dia_umpire_peptides.csv": "DIA-Umpire",
    "i2masschroq.tsv": "i2MassChroQ",
    "prospector_tmt.txt": "Protein Prospector",
    "spectromine.csv": "SpectroMine",
}


def peaks_proteins(path):
    return pd.read_csv(path).drop_duplicates("Protein Group").filter(regex="^Area ")


def peaks_features(path):
    table = pd.read_csv(path, na_values="-")
    return table[~table["Accession"].str.contains(CONTAMINANT)].filter(regex="raw Normalized Area$")


def alphadia(path):
    return pd.read_csv(path, sep="\t").drop_duplicates().filter(regex="^(LFQ|2023)")


def flashlfq(path):
    return pd.read_csv(path, sep="\t").pivot_table("Peak intensity", "Full Sequence", "File Name", "max", sort=False)


def openswath(path):
    table = pd.read_csv(path).query("decoy == 0 and m_score <= 0.01")
    return table.pivot_table("Intensity", ["FullPeptideName", "Charge"], "filename", sort=False)


def proline(path):
    table = pd.read_excel(path, "Quantified peptide ions", engine="calamine")
    return table[~table["samesets_accessions"].str.contains(CONTAMINANT)].filter(regex="^raw_abundance_")


def quantms(path):
    table = pd.read_parquet(path).query("is_decoy == 0 and global_qvalue <= 0.01 and protein_global_qvalue <= 0.01")
    return table.loc[~table["pg_accessions"].str.join(";").str.contains(CONTAMINANT), ["intensity"]]


BY_PANDAS = {
    "peaks/proteins.csv": peaks_proteins,
    "peaks/lfq.dia.features.csv": peaks_features,
    "alphadia/pg_matrix_1.10.tsv": alphadia,
    "alphadia/precursors_1.10.tsv": alphadia,
    "flashlfq/AllQuantifiedPeaks.tsv": flashlfq,
    "openswath/results.csv": openswath,
    "proline/quantified_ions.xlsx": proline,
    "quantms/feature.parquet": quantms,
}


@pytest.mark.parametrize("name", BY_PANDAS)
def test_every_value_is_that_of_pandas(name):
    path = shared("new-formats", name)
    export = read_export(path, ReadOptions())
    assert export.format.startswith(path.parent.name)
    assert not [each.text for each in export.messages if each.level == "warning"]
    np.testing.assert_allclose(linear(export), BY_PANDAS[name](path).replace(0, np.nan), rtol=1e-6)


@pytest.mark.parametrize("name", BY_PANDAS)
def test_from_init_to_tables(tmp_path, name):
    path = shared("new-formats", name)
    start_project([str(path)], tmp_path, {})
    sheet = pd.read_csv(tmp_path / SHEET, sep="\t", dtype=str)
    sheet["condition"] = np.where(sheet.index < len(sheet) / 2, "a", "b")
    data = pepweave.read(path, sheet.drop(columns="subject", errors="ignore"))
    if len(sheet) == 1:
        with pytest.raises(InputError, match="condition"):
            pepweave.analyze(data)
    else:
        assert pepweave.analyze(data).tables["differential"]["p_value"].notna().any()


@pytest.mark.parametrize("name", UNREAD)
def test_an_unread_file_gets_its_engines_name(name):
    with pytest.raises(InputError, match=f"an export of {UNREAD[name]}, which pepweave does not read"):
        read_export(shared("new-formats", "unread", name), ReadOptions())


def test_the_advice_reads_a_real_unread_file(tmp_path):
    path = shared("new-formats", "unread", "i2masschroq.tsv")
    with pytest.raises(InputError) as caught:
        read_export(path, ReadOptions())
    text, options = advised(path.read_text(), caught.value.problem, {})
    (renamed := tmp_path / "long.tsv").write_text(text)
    export = read_export(renamed, ReadOptions(contaminants="keep", **options))
    assert linear(export).sum().sum() == pytest.approx(pd.read_csv(path, sep="\t")["area"].sum())


def said_of(header, own):
    """What the reader says that a table with this header is, unless that is its `own` engine."""
    formats = fitting(header)
    if unread := unread_as(header):
        return unread.problem
    if not formats:
        return refusal(header, ReadOptions())[0]
    if all(each.engine == own for each in formats):
        return ""
    try:
        return f"looks like {make_plan(table_from_rows('t', header, [], []), formats, ReadOptions(), ()).format.title},"
    except InputError as error:
        return error.problem


def test_no_header_is_taken_for_another_engines():
    wrong, headers = [], 0
    for path in [*shared("formats").glob("*/*"), *shared("new-formats").glob("*/*")]:
        if recognise(path, ReadOptions()):
            continue
        try:
            header = open_export(path, ReadOptions())[0].columns
        except InputError:
            header = open_table(path).columns
        own = "msstats" if path.name == "MSstats.csv" else path.parent.name
        others = [f"looks like {each.title}," for each in FORMATS if each.engine != own]
        others += [f"an export of {engine}," for name, engine in UNREAD.items() if name != path.name]
        kinds = {"".join(filter(str.isalpha, name)): at for at, name in enumerate(header)}  # one of each numbered kind
        for at in [len(header), *kinds.values()]:
            said, headers = said_of(header[:at] + header[at + 1 :], own), headers + 1
            wrong += [(path.name, header[at : at + 1], said[:70]) for other in others if other in said]
    assert headers > 1000
    assert not wrong, "\n".join(map(str, wrong))
