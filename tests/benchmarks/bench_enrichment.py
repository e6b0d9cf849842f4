"""All of GO against one contrast, from the makers' files to the written table."""

import gzip
import tempfile
import time
from pathlib import Path

import numpy as np

from pepweave import prepare
from pepweave.assessment.enrichment.step import enrich
from pepweave.io.storage.files import write_tsv
from pepweave.plan.result_jobs import enrichment_model
from pepweave.simulate.label_free import simulate_study
from tests.benchmarks.measure import Figure
from tests.helpers import shared
from tests.io.gene_sets.makers import gaf_line

TERMS, ANNOTATED_TERMS, GENES, LINES = 40_000, 17_000, 20_000, 700_000


def simulate_go(rng, proteins, folder):
    """Terms with one or two parents, and annotations that favour some terms and some genes heavily."""
    stanzas = ["format-version: 1.2\ndata-version: releases/simulated\n"]
    for term in range(1, TERMS + 1):
        links = ["is_a:", "relationship: part_of"][: (term > 3) * (1 + (rng.random() < 0.35))]
        parents = "".join(f"{link} GO:{rng.integers(1, term):07} ! a parent\n" for link in links)
        text = f'def: "{"A definition. " * 20}"\n' + 'synonym: "another name" EXACT []\n' * 5
        stanzas.append(f"[Term]\nid: GO:{term:07}\nname: term {term}\nnamespace: biological_process\n{text}{parents}")
    (folder / "go.obo").write_text("\n".join(stanzas))
    genes = [*proteins, *(f"X{at}" for at in range(GENES - len(proteins)))]
    weights = [rng.lognormal(0, spread, count) for spread, count in ((1, GENES), (2, ANNOTATED_TERMS))]
    own, used = (rng.choice(len(each), LINES, p=each / each.sum()) for each in weights)
    terms = rng.permutation(TERMS)[used] + 1
    lines = (gaf_line(genes[gene], term) for gene, term in zip(np.sort(own), terms, strict=True))
    (folder / "go.gaf.gz").write_bytes(gzip.compress("".join(["!gaf-version: 2.2\n", *lines]).encode(), 1))
    return [str(folder / "go.gaf.gz"), str(folder / "go.obo")]


def timed(name, result, tested, files, folder):
    results, model = result.tables["differential"], enrichment_model(result.analysis)
    start = time.process_time()
    tables = enrich(results=results, tested=tested, gene_sets=files, kind="differential", model=model)
    write_tsv(tables["enrichment"], folder / "enrichment.tsv")
    seconds = time.process_time() - start
    detail = f"{tables['collections']['sets'].sum():,} sets, {(tables['enrichment']['test'] == 'rank').sum():,} tested"
    return Figure(name, seconds, "s of processor time", at_most=10, detail=detail)


def run():
    rng = np.random.default_rng(0)
    result = prepare(simulate_study(rng, proteins=10_000, replicates=5, effect=2).matrix)
    tested = result.steps["tested"]
    with tempfile.TemporaryDirectory() as name:
        files = simulate_go(rng, tested.features["protein"].unique(), folder := Path(name))
        yield timed(f"Simulated GO of {LINES:,} annotations, 10,000 proteins", result, tested, files, folder)
        files = [str(shared("data", "gene_sets", f"go_{branch}.gmt.gz")) for branch in ("bp", "cc", "mf")]
        with gzip.open(files[1], "rt") as lines:
            symbols = sorted({symbol for line in lines for symbol in line.rstrip().split("\t")[2:]})
        tested.features["gene"] = rng.choice(symbols, len(tested.features), replace=False)
        yield timed("GO's direct annotations as three GMT files", result, tested, files, folder)
