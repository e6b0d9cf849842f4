"""An analysis's `gene_sets`: the check of its files and names, and the jobs that fetch the named ones."""

from collections.abc import Iterator
from pathlib import Path

from pepweave.errors import InputError, quoted, suggest
from pepweave.io.gene_sets.catalogue import MAKERS, ORGANISMS, files_and_names
from pepweave.plan.config.source import KeyPath, Source
from pepweave.plan.files import check_file, expand_home
from pepweave.plan.jobs import Job
from pepweave.typedefs import Settings

FETCH = "fetch_gene_sets"


def check_gene_sets(settings: Settings, path: KeyPath, source: Source) -> None:
    expand_home(settings, ["gene_sets"])
    files, names = files_and_names(settings["gene_sets"])
    for file in files:
        try:
            check_file(file, (*path, "gene_sets"), source)
        except InputError as error:
            hint = "" if Path(file).suffix else f" The collections that need no file are {quoted(MAKERS)}."
            raise InputError(error.problem + hint, file=error.file, place=error.place) from None
    if len({*(Path(file).resolve() for file in files), *names}) < len(files) + len(names):
        raise source.error((*path, "gene_sets"), "a file or a collection is listed twice. Remove one.")
    for name in settings["enrichment"]["copies"].keys() - MAKERS.keys():
        raise source.error((*path, "enrichment", "copies"), f'there is no collection "{name}". {suggest(name, MAKERS)}')
    if "reactome" in names and not ORGANISMS[settings["organism"]].species:
        problem = f'Reactome has no pathways for {settings["organism"]}. Remove "reactome".'
        raise source.error((*path, "gene_sets"), problem)


def fetching_jobs(settings: Settings) -> Iterator[Job]:
    """Analyses that name the same collection plan the same job, so it runs once."""
    for name in files_and_names(settings["gene_sets"])[1]:
        copy = settings["enrichment"]["copies"].get(name)
        wanted = {
            "collection": name,
            "organism": settings["organism"],
            "copy": copy,
        }
        place = "-".join(filter(None, wanted.values()))
        yield Job(FETCH, place, {"sets": f"steps/gene_sets/{place}.parquet"}, settings=wanted)
