import gzip
import zipfile

import pytest

from pepweave.errors import InputError
from pepweave.io.gene_sets.catalogue import ORGANISMS
from pepweave.io.gene_sets.files import read_collections
from pepweave.io.gene_sets.stored import read_collection, write_collection
from pepweave.plan.config.schema import analysis_schema
from tests.io.gene_sets.makers import ONTOLOGY, gaf_line, reactome_line

ANNOTATIONS = "".join(
    [
        "!gaf-version: 2.2\n!\n",
        *(gaf_line("A", 3), gaf_line("A", 3), gaf_line("B", 92), gaf_line("C", 4, symbol="PIP1;2")),
        *(gaf_line("D", 3, "NOT|involved_in"), gaf_line("E", 5)),
    ]
)
PATHWAYS = "".join(
    [
        *(reactome_line("P04637-2", 1, "Death"), reactome_line("P04637", 1, "Death")),
        *(reactome_line("Q1", 2, "Twin "), reactome_line("Q2", 3, "Twin")),
        reactome_line("P02340", 1, "Death", "Mus musculus"),
    ]
)
SAVED = {
    "plain": str.encode,
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "loose": lambda text: ("\n" + text.replace("\n", "\t\n\n")).rstrip("\n").encode(),
}


def read(folder, *texts, organism="human", way="plain"):
    for at, text in enumerate(texts):
        (folder / f"file{at}").write_bytes(SAVED[way](text))
    return read_collections([str(folder / f"file{at}") for at in range(len(texts))], organism)


def members(collection):
    return {each.name: each.members for each in collection.sets}


@pytest.mark.parametrize("way", SAVED)
def test_annotations_are_carried_up_is_a_and_part_of_only(tmp_path, way):
    (go,) = read(tmp_path, ONTOLOGY, ANNOTATIONS, way=way)
    assert members(go) == {
        "excision": ("A;gA",),
        "repair: of DNA": ("A;gA", "B;gB"),
        "regulation of repair": ("C",),
        "process": ("A;gA", "B;gB", "C"),
    }
    assert (go.name, go.release, go.remark) == ("file1", "2025-01-01", "")
    assert go.sets.descriptions[0] == "GO:0000003 biological_process"
    write_collection(go, tmp_path / "stored")
    assert read_collection(tmp_path / "stored") == go


@pytest.mark.parametrize("way", SAVED)
def test_reactomes_table_gives_one_organisms_pathways(tmp_path, way):
    expected = {"Death": ("P04637",), "Twin (R-HSA-2)": ("Q1",), "Twin (R-HSA-3)": ("Q2",)}
    assert members(*read(tmp_path, PATHWAYS, way=way)) == expected
    assert members(*read(tmp_path, PATHWAYS, organism="mouse", way=way)) == {"Death": ("P02340",)}


def test_a_header_does_not_make_reactomes_table_a_gmt_file(tmp_path):
    assert read(tmp_path, "My copy\nprotein\tpathway\turl\tname\tcode\tspecies\n" + PATHWAYS) == read(
        tmp_path, PATHWAYS
    )


def test_a_zipped_gmt_is_read(tmp_path):
    with zipfile.ZipFile(tmp_path / "sets.zip", "w") as archive:
        archive.writestr("ReactomePathways.gmt", "Death\tR-HSA-1\tTP53\tBAX\n")
    assert members(*read_collections([str(tmp_path / "sets.zip")], "human")) == {"Death": ("BAX", "TP53")}


def test_an_ontology_that_lacks_many_terms_is_remarked_on(tmp_path):
    assert "GO:0000077" in read(tmp_path, ONTOLOGY, ANNOTATIONS + gaf_line("F", 77))[0].remark


@pytest.mark.parametrize(
    ("texts", "problem"),
    [
        ([ANNOTATIONS], "need the ontology"),
        ([ONTOLOGY], "no proteins"),
        ([ONTOLOGY, ONTOLOGY, ANNOTATIONS], "several ontologies"),
        ([ONTOLOGY, ANNOTATIONS[:-40]], "line 8: an annotation has at least 15"),
        ([ONTOLOGY.replace("id: GO:0000001", "id: GO:0000009"), ANNOTATIONS], "cut short"),
        ([ONTOLOGY, gaf_line("A", 77)], "no annotation has a term"),
        ([PATHWAYS[:-30]], "line 5: a line of Reactome's table"),
        ([reactome_line("P1", 1, "a", "Mus musculus")], 'only for "Mus musculus"'),
        (["<!DOCTYPE html>\n<p>\ta\tb"], "web page"),
    ],
)
def test_bad_files_are_explained(tmp_path, texts, problem):
    with pytest.raises(InputError, match=problem):
        read(tmp_path, *texts)


def test_the_config_offers_the_catalogues_organisms():
    assert analysis_schema("differential")["properties"]["organism"]["enum"] == list(ORGANISMS)
