"""Write simulated studies as the files that a user would bring. `make examples` renews those in `resources/`."""

from pathlib import Path

import numpy as np
import pandas as pd

from pepweave.io.storage.files import write_tsv
from pepweave.matrix import Matrix
from pepweave.paths import RESOURCES
from pepweave.simulate.cell_cycle import simulate_cell_cycle
from pepweave.simulate.cohort import simulate_cohort
from pepweave.simulate.label_free import Study, simulate_study
from pepweave.simulate.labelled import long_table, simulate_swaps
from pepweave.simulate.pulldown import simulate_pulldown
from pepweave.simulate.sites import simulate_sites
from pepweave.simulate.time_course import simulate_time_course


def wide_table(matrix: Matrix) -> pd.DataFrame:
    intensities = pd.DataFrame(np.exp2(matrix.values).round(), columns=matrix.sample_names)
    return pd.concat([matrix.features, intensities], axis=1)


def write_study(study: Study, folder: Path) -> None:
    write_tsv(wide_table(study.matrix), folder / "features.tsv")
    write_tsv(study.matrix.samples, folder / "samples.tsv")
    write_tsv(study.truth.round(3), folder / "truth.tsv")


def _write_packed(table: pd.DataFrame, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    table.to_csv(path, sep="\t", index=False, float_format="%.10g", compression={"method": "gzip", "mtime": 0})


def write_examples(folder: Path) -> None:
    write_study(simulate_study(np.random.default_rng(1), proteins=500, batches=2, effect=1.3), folder / "label_free")
    labelled = simulate_swaps(np.random.default_rng(1), proteins=400)
    _write_packed(long_table(labelled.matrix).drop(columns="gene"), folder / "labelled/features.tsv.gz")
    write_tsv(labelled.matrix.samples, folder / "labelled/samples.tsv")
    pulldown = simulate_pulldown(np.random.default_rng(1), replicates=4, lysate_sd=0.2).matrix
    _write_packed(wide_table(pulldown), folder / "pulldown/features.tsv.gz")
    write_tsv(pulldown.samples, folder / "pulldown/samples.tsv")
    cohort = simulate_cohort(np.random.default_rng(1), proteins=40)
    modified = simulate_sites(np.random.default_rng(1), proteins=200, peptides=3, missing=0.1, unmeasured=0.1)
    wide = {
        "sites": modified.sites,
        "proteome": modified.proteome,
        "cohort": cohort.matrix,
        "second_cohort": cohort.later,
        "time_course": simulate_time_course(np.random.default_rng(1), proteins=250, preparation_sd=0.1).matrix,
        "cell_cycle": simulate_cell_cycle(np.random.default_rng(1)).matrix,
    }
    for name, matrix in wide.items():
        _write_packed(wide_table(matrix).drop(columns="gene"), folder / name / "features.tsv.gz")
        write_tsv(matrix.samples, folder / name / "samples.tsv")


if __name__ == "__main__":
    write_examples(RESOURCES / "example")
