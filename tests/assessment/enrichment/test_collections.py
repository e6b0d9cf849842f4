import json

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csr_array

import pepweave
from pepweave.assessment.enrichment.coverage import other_species
from pepweave.assessment.enrichment.membership import membership
from pepweave.assessment.enrichment.redundancy import groups_of
from pepweave.errors import InputError
from pepweave.io.gene_sets.collection import Collection
from pepweave.io.gene_sets.sets import Sets
from pepweave.io.readers.gene_sets import GeneSet
from pepweave.output.figures.top_sets import top_sets
from tests.io.gene_sets.makers import GAF, OBO, TABLE, makers_files, serving
from tests.workflow.running import rules_run, run, small_study

BOTH = {"gene_sets": ["reactome", "go"]}


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """It serves sets of the study's changed proteins, and of others."""
    monkeypatch.chdir(tmp_path)
    truth = small_study(tmp_path, {"a": BOTH, "b": {"gene_sets": "GO"}}).truth
    changed, same = (truth.loc[truth["changed"] == each, "protein"].tolist() for each in (True, False))
    with serving(makers_files(changed, same[:20]), tmp_path / "cache") as server:
        yield server


def analyze(**keys):
    return pepweave.prepare("features.tsv", samples="samples.tsv", **keys)


def test_named_collections_find_the_planted_set_as_their_files_do(mirror, tmp_path):
    result = analyze(**BOTH)
    table = result.tables["enrichment"]
    over = table.query("test == 'over_all'")
    assert set(over.query("significant")["set"]) >= {"Pathway 1", "excision", "repair: of DNA"}
    assert not over.set_index("set").loc[["Pathway 2", "regulation of repair"], "significant"].any()
    assert over.set_index("set").loc[["Pathway 1", "excision", "repair: of DNA"], "group"].tolist() == [1, 1, 1]
    assert top_sets(table, "over_all")["similar"].iloc[0] >= 2
    assert result.tables["collections"]["release"].tolist() == ["91", "2025-01-01"]

    alone = analyze(gene_sets="go").tables["enrichment"]
    assert alone["q_value"].tolist() == table.query("collection == 'go'")["q_value"].tolist()

    for name in (TABLE, GAF, OBO):
        (tmp_path / name).write_bytes(mirror.files[name])
    local = analyze(gene_sets=[tmp_path / TABLE, GAF, OBO]).tables["enrichment"]
    pd.testing.assert_frame_equal(local.drop(columns="collection"), table.drop(columns="collection"))


def test_a_file_wins_over_the_name(mirror, tmp_path):
    (tmp_path / "go").write_bytes(mirror.files[TABLE])
    assert set(analyze(gene_sets="go").tables["enrichment"]["set"]) - {""} == {"Pathway 1", "Pathway 2"}
    assert not mirror.asked


def test_failed_downloads_give_one_message_and_spare_the_files(mirror, tmp_path):
    mirror.fault = "error"
    (tmp_path / "own").write_bytes(mirror.files[TABLE])
    result = analyze(gene_sets=["reactome", "go", "own"])
    (told,) = [each.text for each in result.messages if "download" in each.text]
    assert f"gene_sets: [{TABLE}, {GAF}, {OBO}]" in told
    assert set(result.tables["enrichment"].query("significant")["collection"]) == {"own"}


def test_a_collection_that_fits_no_protein_is_a_warning(mirror):
    mirror.files[TABLE] = makers_files(["X"], ["Y"])[TABLE]
    (told,) = [each.text for each in analyze(**BOTH).messages if "gene sets" in each.text]
    assert '"reactome" were not tested' in told and "`organism` is human" in told


@pytest.mark.parametrize(
    ("keys", "problem"),
    [
        ({"gene_sets": "kegg"}, 'need no file are "reactome", "go"'),
        ({"gene_sets": ["go", "GO"]}, "twice"),
        ({"gene_sets": "reactome", "organism": "ecoli"}, "no pathways for ecoli"),
        ({"gene_sets": "go", "enrichment": {"copies": {"goo": "a" * 16}}}, 'closest is "go"'),
        ({"gene_sets": "go", "enrichment": {"copies": {"go": "latest"}}}, "does not match"),
    ],
)
def test_wrong_settings_are_explained(mirror, keys, problem):
    with pytest.raises(InputError, match=problem):
        analyze(**keys)


@pytest.mark.parametrize(("protein", "warns"), [("sp|P02340|P53_MOUSE", True), ("P04637-2", False), ("TP53", False)])
def test_another_species_is_noticed(protein, warns):
    collection = Collection("go", Sets.of([GeneSet("a", "", ("P04637;TP53",))]), release="1")
    proteins = pd.DataFrame({"protein": [protein], "gene": ["Tp53"]})
    assert bool(other_species(collection, membership(collection.sets, proteins), proteins)) == warns


def test_groups_follow_their_best_set_and_form_no_chains():
    spans = [(0, 10), (5, 15), (10, 20), (0, 40), (0, 41), (0, 10)]
    members = csr_array(np.array([[start <= at < end for at in range(50)] for start, end in spans], float))
    assert groups_of(members, np.array([0, 0, 0, 0, 0, 1])).tolist() == [1, 1, 2, 1, 3, 4]


@pytest.mark.slow
def test_a_run_survives_a_failed_download_completes_later_and_can_be_repeated(mirror, tmp_path, monkeypatch):
    results = tmp_path / "results"
    mirror.fault = "cut"
    assert run(tmp_path).count("could not be downloaded") == 1
    assert len(mirror.asked) == 2
    assert all((results / name).exists() for name in ("results.xlsx", "methods.txt", "a/differential.tsv"))
    assert "To use local files" in (results / "report.html").read_text(encoding="utf-8")
    assert "cut short" in json.loads((results / "provenance.json").read_text())["gene_sets"]["a"]["go"]["failure"]

    mirror.fault = None
    output = run(tmp_path)
    assert "could not be downloaded" not in output and "fit" not in rules_run(output)
    page = (results / "report.html").read_text(encoding="utf-8")
    assert "Pathway 1" in page and "To use local files" not in page
    assert "Reactome (human, release 91; Milacic et al. 2024)" in (results / "methods.txt").read_text(encoding="utf-8")
    recorded = json.loads((results / "provenance.json").read_text())["gene_sets"]["a"]
    assert recorded["go"]["release"] == "2025-01-01" and len(recorded["go"]["files"][OBO]["sha256"]) == 64
    assert not rules_run(run(tmp_path))

    (results / "provenance.json").rename(tmp_path / "recorded.json")
    before = (results / "a/enrichment.tsv").read_bytes()
    mirror.files = makers_files(["X"], ["Y"])
    next((tmp_path / "cache").glob("*/go-human/current")).unlink()
    run(tmp_path, "results/a/enrichment.tsv", "--configfile", "recorded.json")
    assert (results / "a/enrichment.tsv").read_bytes() == before
