"""Studies on which the mixed models are compared with R's lmerTest.

`python -m tests.reference.lmer_cases` simulates the stored ones again and asks R for their results.
`python -m tests.reference.lmer_cases --compare` prints the differences from R.
"""

import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pepweave.models.design.model import build_model
from pepweave.models.design.random_terms import split_formula
from pepweave.models.fit import fit_contrasts
from tests.helpers import small_matrix

HERE = Path(__file__).parent
TERMS = {
    "nested": "(1 | subject/biopsy)",
    "nested_weighted": "(1 | subject/biopsy)",
    "crossed": "(1 | subject) + (1 | batch)",
    "slope": "(1 + time | subject)",
    "uncorrelated_slope": "(1 + time || subject)",
}
CONTRASTS = {
    "t": {"parts": {"group": {"g1": 1, "g0": -1}}, "within": {}},
    "slope": {"parts": {"time": None}, "within": {}},
    "f": {"parts": {"group": None}, "within": {}},
}


@dataclass
class Case:
    values: np.ndarray
    sheet: pd.DataFrame
    terms: str

    def model(self):
        terms, random = split_formula(f"~ group + time + {self.terms}", self.sheet)
        return build_model(self.sheet, terms=terms, contrasts=CONTRASTS, numeric=["time"], random=random)

    def matrix(self):
        return small_matrix(self.values, **self.sheet)


def sheet_of(name):
    """48 samples: 12 subjects in 3 groups, each with 2 biopsies and 4 times."""
    sample = np.arange(48)
    subject, visit = sample // 4, sample % 4
    factors = {"subject": subject, "group": subject % 3, "biopsy": visit % 2, "batch": (subject // 2 + visit) % 6}
    sheet = pd.DataFrame({column: [f"{column[0]}{code}" for code in codes] for column, codes in factors.items()})
    weights = 0.4 + 0.3 * (sample * 5 % 7) if "weighted" in name else np.ones(48)
    times = np.array([0, 1, 2, 4])[visit]
    return sheet.assign(sample=sample.astype(str), time=times.astype(str), weight=weights.round(1).astype(str))


def simulated_case(name, n_rows=30):
    rng, sheet = np.random.default_rng(list(TERMS).index(name)), sheet_of(name)

    def deviations(*columns):
        codes = sheet.groupby(list(columns)).ngroup().to_numpy()
        return rng.lognormal(0, 0.3, (n_rows, 1)) * rng.normal(size=(n_rows, codes.max() + 1))[:, codes]

    time, of_subjects = sheet["time"].to_numpy(float), deviations("subject")
    if "slope" in name:
        second = (0.5 * deviations("subject") + 0.15 * of_subjects) * time
    else:
        second = deviations("batch") if name == "crossed" else deviations("subject", "biopsy")
    noise = 0.7 * rng.normal(size=second.shape) / np.sqrt(sheet["weight"].to_numpy(float))
    effects = rng.normal(size=(n_rows, 2)) @ np.array([sheet["group"] == "g1", 0.2 * time])
    values = (rng.normal(20, 2, (n_rows, 1)) + 0.3 * (effects + of_subjects + second + noise)).round(4)
    values[rng.random(values.shape) < 0.15] = np.nan
    return Case(values, sheet, TERMS[name])


def stored_case(name):
    """A simulated case, and R's results for it."""
    with np.load(HERE / f"lmer_{name}.npz") as stored:
        theirs = pd.DataFrame(stored["results"], columns=stored["names"])
        return Case(stored["values"], sheet_of(name), TERMS[name]), theirs


def need_lmer():
    check = ["Rscript", "-e", 'quit(status = !nzchar(system.file(package = "lmerTest")))']
    if not shutil.which("Rscript") or subprocess.run(check, capture_output=True).returncode:
        pytest.skip("R with lmerTest is not installed")


def ask_r(case, *options):
    """R's results, and what it printed."""
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(Path(folder, "values.tsv"), case.values, delimiter="\t", fmt="%.17g")
        case.sheet.to_csv(Path(folder, "sheet.tsv"), sep="\t", index=False)
        command = ["Rscript", HERE / "lmer.R", folder, case.terms, *options]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(done.stderr)
        return pd.read_csv(Path(folder, "results.tsv"), sep="\t").astype(float), done.stdout


def settled(theirs):
    """The rows that R fitted without a warning and away from a boundary."""
    return (theirs["warned"] == 0) & (theirs["boundary"] == 0)


def ours(case):
    table = fit_contrasts(case.matrix(), case.model(), method="linear", sample_weights="weight").table
    t, slope, f = (table[table["contrast"] == name].reset_index() for name in CONTRASTS)
    names = {"log2_fc": "estimate", "se": "se", "df": "df", "p_value": "p"}
    t, slope = (each[list(names)].rename(columns=names) for each in (t, slope))
    return t.join(slope.add_prefix("slope_")).assign(f=f["statistic"], f_df=f["df"], f_p=f["p_value"])


def differences(case, theirs):
    """The largest relative difference from R in each quantity."""
    found = ours(case)
    return (found / theirs[found.columns] - 1).abs().fillna(np.inf)[settled(theirs)].max()


def compare():
    cases = {name: stored_case(name) for name in TERMS}
    table = pd.DataFrame({name: differences(*pair) for name, pair in cases.items()})
    print(table.to_string(float_format="{:.1e}".format))
    print("Rows compared:", {name: int(settled(theirs).sum()) for name, (_, theirs) in cases.items()})


def regenerate():
    for name in TERMS:
        case = simulated_case(name)
        results, _ = ask_r(case)
        np.savez_compressed(HERE / f"lmer_{name}.npz", values=case.values, results=results, names=list(results))


if __name__ == "__main__":
    compare() if "--compare" in sys.argv else regenerate()
