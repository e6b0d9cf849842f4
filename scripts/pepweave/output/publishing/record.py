"""What an analysis's finished tables say about its run, beyond the settings."""

import re
from collections.abc import Mapping
from typing import NotRequired, TypedDict

import pandas as pd

from pepweave.io.storage.files import read_tsv

# The steps word these messages. tests/output/publishing/test_record.py matches each against the real one.
_FACTS = {
    "format": r"^Read as (.+?)(?: \(`format: |\. The quantity is)",
    "quantity": r'^Read as .*?The quantity is "(.*?)"\.',
    "annotation": r'^Annotated [1-9][\d,]* of [\d,]+ proteins from "(.*)": it has',
    "auto": r"^`auto` chose (the median|lowess)",
    "no_abundance": r"^`auto` chose the median: (there is no abundance)",
    "one_reference": r"(Every run was normalized once)",
    "fewer_resamples": r"^So many references leave time for (\d+) of",
    "plex_term": r"The default test allows for that with the random term (\(1 \| plex\))",
    "chose_counts": r"^The values are spectral counts, so the pull-down chose (`statistics: counts`)",
    "paired_sites": r"\. ([1-9][\d,]*) tests rest on the differences within samples",
    "separate_sites": r"and ([1-9][\d,]*) on two separate estimates",
    "no_resamples": r"(the ranks' stability cannot be measured)",
}
_DIMENSION = r"^For the (\w+), cross-validation chose splines of dimension (\d+)"
_DRIFT = r"^(Drift was corrected|The batches' levels were aligned) from (the QC runs|the samples)"
_OWN_SLOPES = r"^For the (\w+), each replicate has a slope of its own"
_PEPTIDES_PER_RUN = r"its protein has fewer than \d+ peptides in each run"


class RunRecord(TypedDict):
    """What the methods text may say of a run. Those of text are quoted from its messages, or else None."""

    format: str | None
    quantity: str | None
    annotation: str | None  # the file's name
    auto: str | None  # the normalization of ratios that `auto` chose
    no_abundance: str | None
    one_reference: str | None
    fewer_resamples: str | None
    no_resamples: str | None
    plex_term: str | None  # the random term that the default test added to the design
    chose_counts: str | None
    paired_sites: str | None  # how many adjusted tests took each route
    separate_sites: str | None
    dimensions: dict[str, str]  # of the splines, for `features` and for `proteins`
    own_slopes: list[str]  # in which of those two tests the replicates were given slopes
    drift: NotRequired[dict[str, list[str]]]  # what the `curves` and the batches' `levels` were estimated from
    removals: list[dict[str, str | int]]  # the rows of `filtered.tsv`
    peptides_counted_per_run: bool
    single_labels_tested: bool
    samples: int | None  # how many were analysed
    set_tests: list[str]  # which of `over` and `rank` gave a p-value
    collections: list[dict[str, str]]  # those of gene sets that matched the data: `collection`, `organism`, `release`


def run_record(tables: Mapping[str, str]) -> RunRecord:
    """Read the facts about a run from its result tables. A fact that no message states is None."""
    told = "\n".join(read_tsv(tables["messages"], text=("text",))["text"])
    found = {fact: re.search(pattern, told, re.MULTILINE) for fact, pattern in _FACTS.items()}
    filtered = read_tsv(tables["filtered"], text=("reason",))
    samples = pd.read_csv(tables["abundances"], sep="\t", nrows=0).shape[1] - 3 if "abundances" in tables else None
    facts = {fact: match[1] if match else None for fact, match in found.items()}
    return {
        "format": facts["format"],
        "quantity": facts["quantity"],
        "annotation": facts["annotation"],
        "auto": facts["auto"],
        "no_abundance": facts["no_abundance"],
        "one_reference": facts["one_reference"],
        "fewer_resamples": facts["fewer_resamples"],
        "no_resamples": facts["no_resamples"],
        "plex_term": facts["plex_term"],
        "chose_counts": facts["chose_counts"],
        "paired_sites": facts["paired_sites"],
        "separate_sites": facts["separate_sites"],
        "dimensions": dict(re.findall(_DIMENSION, told, re.MULTILINE)),
        "own_slopes": re.findall(_OWN_SLOPES, told, re.MULTILINE),
        "drift": _drift_sources(told),
        "removals": filtered.to_dict("records"),
        "peptides_counted_per_run": bool(filtered["reason"].str.contains(_PEPTIDES_PER_RUN).any()),
        "single_labels_tested": bool(re.search(r"^Peptides seen with one label gave [1-9]", told, re.MULTILINE)),
        "samples": samples,
        "set_tests": _set_tests(tables["enrichment"]) if "enrichment" in tables else [],
        "collections": _collections(tables["collections"]) if "collections" in tables else [],
    }


def _drift_sources(told: str) -> dict[str, list[str]]:
    found = sorted(set(re.findall(_DRIFT, told, re.MULTILINE)))
    return {
        "curves": [source for what, source in found if what.startswith("Drift")],
        "levels": [source for what, source in found if not what.startswith("Drift")],
    }


def _collections(path: str) -> list[dict[str, str]]:
    named = ("collection", "organism", "release")
    return [{key: row[key] for key in named} for _, row in read_tsv(path, text=named).iterrows() if row["proteins"]]


def _set_tests(path: str) -> list[str]:
    """Which of `over` and `rank` gave a p-value. A test that the data do not allow has only a note."""
    table = read_tsv(path, text=("test", "set", "direction", "description", "hit_names", "collection"))
    return sorted({test.partition("_")[0] for test in table.dropna(subset="p_value")["test"]})
