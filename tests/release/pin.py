"""Pin a release: write what it offers and stores to a folder beside this file, where the tests find it.

    PYTHONPATH=<checkout of the release>/scripts python -m tests.release.pin <its commit>

First add what is new in the release to `configs/`. The folders of earlier releases stay as they are.
"""

import argparse
import json
import shutil
import tempfile
from pathlib import Path

import numpy as np
import yaml

from pepweave.config.resolve import resolve_config
from pepweave.config.source import Source
from pepweave.metaprotein.chains import fit_metaproteins
from pepweave.paths import PACKAGE, WORKFLOW
from pepweave.simulate.cell_cycle import simulate_cell_cycle
from pepweave.simulate.cohort import simulate_cohort
from pepweave.simulate.examples import wide_table, write_study
from pepweave.simulate.label_free import simulate_study
from pepweave.simulate.labelled import long_table, simulate_swaps
from pepweave.simulate.time_course import simulate_time_course
from pepweave.storage.files import write_text, write_tsv
from pepweave.storage.matrices import read_matrix
from pepweave.storage.posteriors import Checkpoints
from tests.release.keys import config_keys
from tests.release.names import public_names
from tests.release.running import HERE, TARGETS, copy_study, read_json, result_files, rule_names, run, run_configs

# The name under `stored/` of a step, by its config, folder of results and rule.
STEPS = {
    "matrix_read": ("presets", "saved", "read"),
    "matrix_labelled": ("presets", "ting", "read"),
    "matrix_imputed": ("presets", "du", "impute"),
    "matrix_rolled_up": ("defaults", "treatment", "rollup"),
    "matrix_cohort": ("presets", "lucas", "filter_cohort"),
    "fit": ("defaults", "treatment", "fit"),
    "fit_with_draws": ("presets", "berg", "fit"),
    "posterior": ("presets", "lucas", "fit_metaproteins"),
    "predictor": ("presets", "lucas", "train"),
}
FIT_KEYS = (
    *("priors", "dense_factors", "free_factors", "features_per_factor"),
    *("known", "numeric", "gaps", "overlap", "chains", "sweeps", "draws"),
)
SWEEPS_AT_CHECKPOINT = 13


def pin(release, scratch):
    shutil.copytree(HERE / "configs", release)
    write_data(release / "data")
    (release / "stored").mkdir()
    copy_study(release, scratch)
    shutil.copy(train_model(scratch), release / "stored")
    copy_study(release, scratch)
    run_configs(scratch)
    keep_stored(scratch, release / "stored")
    write_checkpoint(release)
    for config in TARGETS:
        shutil.copy(scratch / config / "provenance.json", release / f"{config}.provenance.json")
    write_json({config: result_files(scratch / config) for config in TARGETS}, release / "results.json")
    write_json(rule_names(scratch), release / "rules.json")
    write_json(config_keys(), release / "keys.json")
    write_json(public_names(PACKAGE), release / "names.json")


def write_data(folder):
    rng = np.random.default_rng(1)
    study = simulate_study(rng, proteins=40, mean_peptides=2.5, replicates=3, changed=0.2, effect=2, missing=0.1)
    write_study(study, folder / "label_free")
    sets = {"changed": study.truth.query("changed")["protein"], "first_ten": study.truth["protein"][:10]}
    lines = ["\t".join([name, "simulated", *members]) + "\n" for name, members in sets.items()]
    write_text("".join(lines), folder / "label_free/sets.gmt")

    labelled = simulate_swaps(rng, proteins=25, changed=0.2, skew=False, missing=0.05).matrix
    labelled = labelled.take_samples(labelled.samples["sample"].str.fullmatch("[ABEF][12]").to_numpy())
    course = simulate_time_course(
        rng, proteins=15, mean_peptides=3, times=(0, 1, 2, 4, 8, 12), blocks=3, changed=0.4, amplitude=3, missing=0.1
    )
    cohort = simulate_cohort(rng, proteins=8, peptides=100, samples=20, later_samples=10, markers=2, effect=3)
    matrices = {
        "labelled": labelled,
        "time_course": course.matrix,
        "cell_cycle": simulate_cell_cycle(rng, proteins=30, spectra=150, regulated=0.4).matrix,
        "cohort": cohort.matrix,
        "later_cohort": cohort.later,
    }
    for name, matrix in matrices.items():
        table = long_table(matrix) if matrix.layers else wide_table(matrix)
        write_tsv(table.drop(columns="gene"), folder / name / "features.tsv")
        write_tsv(matrix.samples, folder / name / "samples.tsv")


def train_model(scratch):
    """The presets' config applies a saved model, which has to be there before it runs."""
    config = yaml.safe_load((scratch / "presets.yaml").read_text(encoding="utf-8"))
    config |= {"results": "training", "analyses": {"lucas": config["analyses"]["lucas"]}}
    write_text(yaml.safe_dump(config), scratch / "training.yaml")
    run(scratch, "tables", "--configfile", "training.yaml")
    return scratch / "training/lucas/model.parquet"


def keep_stored(scratch, stored):
    for name, (config, outcome, rule) in STEPS.items():
        steps = read_json(scratch / config / "provenance.json")["steps"][outcome]
        step = next(step for step in steps if step.startswith(f"steps/{rule}/"))
        shutil.copy(scratch / config / step, stored / f"{name}.parquet")
    trial = min(scratch.glob("defaults/steps/**/truth.parquet")).parent
    shutil.copytree(trial, stored / "trial", ignore=shutil.ignore_patterns(".*"))
    shutil.copy(scratch / "defaults/steps/sample_reference/label_free.parquet", stored / "sample_reference.parquet")
    for table in ("predictions", "scores"):
        shutil.copy(scratch / f"presets/saved/{table}.tsv", stored / f"model_{table}.tsv")


def write_checkpoint(release):
    """As a run that was killed would leave it, with the arguments of its fit."""
    config = resolve_config(yaml.safe_load((release / "presets.yaml").read_text(encoding="utf-8")), Source())
    settings = {key: config["analyses"]["lucas"][key] for key in FIT_KEYS} | {"seed": config["seed"]}
    checkpoints = Checkpoints(release / "stored/posterior.parquet", sweeps=settings["sweeps"])

    def save_once(chain):
        if chain.sweeps == SWEEPS_AT_CHECKPOINT:
            checkpoints.save(chain)

    fit_metaproteins(read_matrix(release / "stored/matrix_cohort.parquet"), **settings, after_sweep=save_once)
    write_json(settings, release / "stored/posterior_settings.json")


def write_json(content, path):
    write_text(json.dumps(content, indent=1) + "\n", path)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("commit", help="names the new folder")
    release = HERE / parser.parse_args().commit
    if release.exists():
        parser.error(f"{release} exists. To write it again, delete it first.")
    print(f"Pinning the pepweave in {WORKFLOW}")
    with tempfile.TemporaryDirectory() as scratch:
        pin(release, Path(scratch))
