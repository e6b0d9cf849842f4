"""The collections that a config may name, and where their makers keep them."""

from pathlib import Path
from typing import NamedTuple


class Organism(NamedTuple):
    code: str  # UniProt's, by which GO names its files
    species: str | None  # as Reactome spells it; None where Reactome has no pathways


ORGANISMS = {
    "human": Organism("HUMAN", "Homo sapiens"),
    "mouse": Organism("MOUSE", "Mus musculus"),
    "rat": Organism("RAT", "Rattus norvegicus"),
    "cow": Organism("BOVIN", "Bos taurus"),
    "pig": Organism("PIG", "Sus scrofa"),
    "chicken": Organism("CHICK", "Gallus gallus"),
    "xenopus_tropicalis": Organism("XENTR", "Xenopus tropicalis"),
    "zebrafish": Organism("DANRE", "Danio rerio"),
    "fly": Organism("DROME", "Drosophila melanogaster"),
    "worm": Organism("CAEEL", "Caenorhabditis elegans"),
    "dictyostelium": Organism("DICDI", "Dictyostelium discoideum"),
    "yeast": Organism("YEAST", "Saccharomyces cerevisiae"),
    "fission_yeast": Organism("SCHPO", "Schizosaccharomyces pombe"),
    "arabidopsis": Organism("ARATH", None),
    "ecoli": Organism("ECOLI", None),
}


class Maker(NamedTuple):
    files: tuple[str, ...]  # addresses, in which `{code}` is the organism's
    release: str = ""  # an address that answers with the release, where the files do not state it


MAKERS = {
    "reactome": Maker(
        ("https://reactome.org/download/current/UniProt2Reactome_All_Levels.txt",),
        "https://reactome.org/ContentService/data/database/version",
    ),
    "go": Maker(
        (
            "https://current.geneontology.org/annotations/gaf/{code}-uniprot.gaf.gz",
            "https://current.geneontology.org/ontology/go-basic.obo",
        )
    ),
}


def addresses(collection: str, organism: str) -> list[str]:
    return [each.format(code=ORGANISMS[organism].code) for each in MAKERS[collection].files]


def files_and_names(gene_sets: str | list[str] | None) -> tuple[list[str], list[str]]:
    """Split the setting into files and named collections. A file wins over a collection of its name."""
    entries = [gene_sets] if isinstance(gene_sets, str) else gene_sets or []
    named = [each for each in entries if each.casefold() in MAKERS and not Path(each).is_file()]
    return [each for each in entries if each and each not in named], [each.casefold() for each in named]
