"""Collections from files, whose formats are told by their content."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Literal

from pepweave.errors import InputError, quoted
from pepweave.io.gene_sets import gaf, reactome
from pepweave.io.gene_sets.collection import Collection
from pepweave.io.gene_sets.ontology import read_ontology
from pepweave.io.gene_sets.sets import Sets
from pepweave.io.readers.gene_sets import read_gene_sets
from pepweave.io.tables.decoding import text_lines

Format = Literal["gmt", "reactome", "gaf", "obo"]


def format_of(path: str | Path) -> Format:
    lines = (line.strip() for line in text_lines(path))
    first = next((line for line in lines if line and not line.startswith("#")), "")
    if first.casefold().startswith(("<!doctype", "<html", "<head", "<body", "<?xml")):
        raise InputError("this is a web page, not the gene sets themselves. Download the file again.", file=path)
    if first.startswith(("!", '"!')) and "\t" not in first:
        first = next((line for line in lines if line and not line.startswith(("!", '"!'))), "")
    if first.startswith(("format-version:", "[Term]")):
        return "obo"
    top = [first, *islice(filter(None, lines), 5)]  # a user may have added a title or a header
    return "gaf" if any(map(gaf.LINE.match, top)) else "reactome" if any(map(reactome.LINE.match, top)) else "gmt"


def read_collections(paths: Sequence[str], organism: str) -> list[Collection]:
    """A collection for each file, named after it. An ontology is none, but serves the GAF files beside it."""
    formats = {path: format_of(path) for path in paths}
    ontologies, annotations = ([path for path in paths if formats[path] == kind] for kind in ("obo", "gaf"))
    if annotations and not ontologies:
        problem = "GO's annotations need the ontology too. List its file, go-basic.obo, beside this one in `gene_sets`."
        raise InputError(problem, file=annotations[0])
    if ontologies and not annotations:
        problem = "an ontology has terms but no proteins. List your organism's GAF file beside it in `gene_sets`."
        raise InputError(problem, file=ontologies[0])
    if len(ontologies) > 1:
        raise InputError(f"`gene_sets` has several ontologies, {quoted(ontologies)}. Keep one.")
    ontology = read_ontology(ontologies[0]) if ontologies else None
    names = Counter(Path(path).name for path in paths)
    found = []
    for path in paths:
        name = Path(path).name if names[Path(path).name] == 1 else path
        if formats[path] == "gaf" and ontology:
            found.append(replace(gaf.read_annotations(path, ontology), name=name))
        elif formats[path] == "reactome":
            found.append(Collection(name, reactome.read_reactome(path, organism)))
        elif formats[path] == "gmt":
            found.append(Collection(name, Sets.of(read_gene_sets(path))))
    return found
