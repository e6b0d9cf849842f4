"""Real exports, against counts and values that were computed from them with pandas."""

import numpy as np
import pandas as pd
import pytest

from pepweave.errors import InputError
from pepweave.io.readers.dispatch import read_export
from pepweave.io.readers.export import ReadOptions
from tests.helpers import shared
from tests.io.readers.formats.examples import linear, removed

UNFILTERED = {"decoys": "keep", "contaminants": "keep", "identifications": "all"}
SILAC_RUN = "STD(L).E00(M).E01(H).R1"

# File: rows, runs, columns, decoys, contaminants; then a feature (name or row), a column (name or place), its value.
FILES = {
    "maxquant/evidence_lfq.txt": (918, 6, 6, 0, 4, 0, 0, 90923000),
    "maxquant/peptides_lfq.txt": (999, 12, 12, 1, 4, 0, "BoxCar_02-01_1", 407110000),
    "maxquant/peptides_lfq_old.txt": (365, 18, 18, 0, 0, 0, "1WT_20_2h_n3_3", 9290400),
    "maxquant/proteinGroups_lfq.txt": (463, 9, 9, 8, 38, 1, "Adnp_IP04", 21144000),
    "maxquant/evidence_tmt.txt": (155, 15, 150, 0, 0, 0, 0, 2118.6),
    "maxquant/proteinGroups_tmt.txt": (5, 15, 150, 0, 0, "A0AVT1", "M1R1:0", 5343.9),
    "maxquant/peptides_silac.txt": (1500, 4, 12, 1, 0, 0, "T1:heavy/light", 0.92122),
    "maxquant/proteinGroups_silac.txt": (25, 13, 66, 1, 1, None, None, 3.2968e11),  # 11 runs and 2 misspellings
    "maxquant/PhosphoSTY_Sites_lfq.txt": (38, 6, 6, 3, 3, 1, "shL.1A", 7090300),  # two more contaminants are decoys
    "diann/report_1.8.tsv": (319, 6, 6, 0, 0, "AAAAAAALQAK2", 0, 2.87062e07),
    "diann/report_2.x.parquet": (7172, 61, 61, 0, 0, "ALM(UniMod:35)DETMK1", 0, 3146482.8),
    "diann/pr_matrix_1.8.tsv": (100, 6, 6, 0, 0, "AAAAAAALQAK2", 0, 2.1974e07),
    "diann/pg_matrix_1.8.tsv": (3000, 6, 6, 0, 0, 0, 0, 8.37561e06),
    "diann/pg_matrix_2.x.tsv": (3694, 9, 9, 0, 0, "A5Z2X5", 0, 1.81401e07),
    "fragpipe/combined_ion.tsv": (500, 6, 6, 0, 6, 0, 0, 3.5810848e8),
    "fragpipe/combined_peptide.tsv": (3000, 8, 8, 0, 0, 0, "PC9_epitope_6", 2568547.2),
    "fragpipe/combined_modified_peptide.tsv": (20, 2, 2, 0, 0, "AAEVYTR", "SampleA_1", 3.0834232e7),
    "fragpipe/psm_lfq.tsv": (20, 1, 1, 0, 0, 0, 0, 4183281.8),
    "fragpipe/MSstats.csv": (96, 8, 8, 0, 0, None, None, 34400.42),
    "fragpipe/tmt_abundance_peptide_None.tsv": (2000, 10, 10, 0, 0, 0, "sample_01", 2**19.225481592699374),
    "spectronaut/long_fragment.csv": (648, 6, 6, 0, 0, 0, 0, 1697.6502756552),
    "spectronaut/long_one_run.tsv": (500, 1, 1, 0, 0, 0, 0, 2227.046630859375),
    "spectronaut/pivot_protein.csv": (3297, 18, 18, 0, 0, "A0A1B0GWG4", 0, 233.2950897216797),
    "proteome_discoverer/PSMs_tmt.txt": (753, 27, 270, 0, 0, None, None, 2382.454129044),
    "proteome_discoverer/PSMs_lfq.csv": (247, 15, 15, 0, 0, 0, 0, 32600000),
    "proteome_discoverer/PeptideGroups_lfq.txt": (742, 6, 6, 0, 43, 0, "F1", 39829468),
    "proteome_discoverer/PeptideGroups_tmt.txt": (62, 1, 16, 0, 2, 1, "F12:128C", 389.4),
    "skyline/msstats_export.csv": (11934, 18, 18, 0, 0, None, None, 1015466),
    "msstats/quantms_lfq_msstats_in.csv": (5006, 2, 2, 0, 546, 0, 0, 28798640000),
    "msstats/openms_tmt_msstats_in.csv": (660, 18, 180, 0, 0, None, None, 1820.072144),
    "sage/lfq.tsv": (1556, 6, 6, 0, 19, "DMEDLLR/2", 0, 27388965.4275337),
}


def read(name, **options):
    return read_export(shared("formats", name), ReadOptions(**options))


@pytest.mark.parametrize("name", FILES)
def test_counts_and_spot_value(name):
    *counts, feature, column, value = FILES[name]
    export = read(name)
    dropped = removed(export)
    found = export.removals[0].kept, export.columns["run"].nunique(), len(export.columns)
    assert [*found, dropped.get("decoys", 0), dropped.get("contaminants", 0)] == counts
    table = linear(read(name, **UNFILTERED, repeats="keep" if feature is None else "auto"))
    if feature is None:
        assert np.isclose(table, value, rtol=1e-9).any()
    else:
        row = table.loc[feature] if isinstance(feature, str) else table.iloc[feature]
        assert (row[column] if isinstance(column, str) else row.iloc[column]) == pytest.approx(value, rel=1e-7)


@pytest.mark.parametrize(
    ("name", "features", "missing", "shared_features"),
    [
        ("maxquant/peptides_lfq.txt", 999, 2731, None),
        ("maxquant/peptides_lfq_old.txt", 365, 2848, None),
        ("maxquant/proteinGroups_lfq.txt", 463, 1477, None),
        ("maxquant/proteinGroups_tmt.txt", 5, 130, None),
        ("diann/report_1.8.tsv", 79, 79 * 6 - 319, None),
        ("diann/report_2.x.parquet", 127, 127 * 61 - 7172, None),
        ("diann/pr_matrix_1.8.tsv", 100, 281, None),
        ("diann/pg_matrix_1.8.tsv", 3000, 5560, None),
        ("diann/pg_matrix_2.x.tsv", 3694, 1215, None),
        ("fragpipe/combined_ion.tsv", 500, 1393, 26),
        ("fragpipe/combined_peptide.tsv", 3000, 17806, 419),
        ("fragpipe/combined_modified_peptide.tsv", 20, 7, None),
        ("fragpipe/psm_lfq.tsv", 20, 1, None),
        ("fragpipe/MSstats.csv", 12, 70, None),
        ("fragpipe/tmt_abundance_peptide_None.tsv", 2000, 205, None),
        ("spectronaut/long_fragment.csv", 18, 0, None),
        ("spectronaut/long_one_run.tsv", 84, 0, None),
        ("spectronaut/pivot_protein.csv", 3297, 6054 + 1637, None),
        ("proteome_discoverer/PeptideGroups_lfq.txt", 742, 209, None),
        ("proteome_discoverer/PeptideGroups_tmt.txt", 62, 256, None),
        ("sage/lfq.tsv", 1556, 54, 109),
    ],
)
def test_missing_cells(name, features, missing, shared_features):
    export = read(name, **UNFILTERED)
    assert (len(export.features), np.isnan(export.values).sum()) == (features, missing)
    assert shared_features is None or export.features["shared"].sum() == shared_features


def test_filters_and_other_quantities():
    assert removed(read("diann/report_1.8.tsv"))["PG.Q.Value above 0.01"] == 1
    assert removed(read("maxquant/evidence_lfq.txt"))["repeats of a feature in a run, summed"] == 31
    assert removed(read("proteome_discoverer/PSMs_tmt.txt"))["rejected matches"] == 27
    assert len(read("maxquant/proteinGroups_lfq.txt", max_q_value=1).features) == 385
    assert len(read("maxquant/PhosphoSTY_Sites_lfq.txt", decoys="keep", contaminants="keep").features) == 32
    fragments = removed(read("spectronaut/long_fragment.csv", quantity="F.PeakArea"))
    assert fragments["fragments excluded from quantification"] == 276
    ratios = linear(read("maxquant/proteinGroups_silac.txt", quantity="Ratio normalized", **UNFILTERED))
    assert ratios[f"{SILAC_RUN}:heavy/light"].iloc[0] == pytest.approx(0.059426)
    assert ratios.filter(like="heavy/light").isna().sum().sum() == 59


def test_the_precursor_matrix_is_the_normalized_report():
    report = linear(read("diann/report_1.8.tsv", quantity="Precursor.Normalised", **UNFILTERED))
    matrix = linear(read("diann/pr_matrix_1.8.tsv")).rename(
        columns=lambda run: run.split("/")[-1].removesuffix(".mzML")
    )
    np.testing.assert_allclose(matrix.loc[report.index, report.columns], report)


def test_misspelled_runs_are_pointed_out():
    warning = read("maxquant/proteinGroups_silac.txt").messages[-1]
    assert warning.level == "warning"
    assert "EM01" in warning.text and "MM00" in warning.text


def test_an_annotation_is_no_export():
    with pytest.raises(InputError, match="not that of a known format"):
        read("maxquant/annotation_tmt.txt")


@pytest.mark.parametrize("study", ["ionstar", "lfqbench_dia"])
def test_original_gives_the_prepared_table(study):
    folder = shared("data", study)
    export = read_export(next(folder.glob("original.*")), ReadOptions())
    sheet = pd.read_csv(folder / "samples.tsv", sep="\t", dtype=str)
    prepared = pd.read_csv(folder / "features.tsv.gz", sep="\t", index_col="feature")
    ours = linear(export)[sheet.get("run", sheet["sample"])].loc[prepared.index]
    np.testing.assert_allclose(ours, prepared[sheet["sample"]], rtol=1e-9)
    assert export.features.set_index("feature")["protein"][prepared.index].tolist() == prepared["protein"].tolist()


@pytest.mark.parametrize("run", [1, 2, 3, 4])
def test_silac_original_gives_the_prepared_table(run):
    folder = shared("data", "silac_oops_swap")
    export = read_export(folder / f"original.OOPS_{run}_PeptideGroups.txt.gz", ReadOptions(**UNFILTERED))
    prepared = pd.read_csv(folder / "features.tsv.gz", sep="\t", index_col="feature").query(f"sample == 'R{run}'")
    assert export.columns["channel"].tolist() == ["light", "heavy"]
    np.testing.assert_allclose(linear(export).loc[prepared.index], prepared[["light", "heavy"]], rtol=1e-9)


@pytest.mark.slow
def test_only_the_logged_study_trips_the_scale_check():
    refused = {}
    for path in shared("data").glob("*/features*.tsv.gz"):
        try:
            read_export(path, ReadOptions())
        except InputError as error:
            refused[path.parent.name] = "look like logarithms" in error.problem
    assert refused == {"time_endotoxin_edge": True}
