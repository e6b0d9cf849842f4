"""Studies on which the linear-model engine is compared with R's limma and qvalue.

`python -m tests.reference.limma_cases` simulates the stored ones again and asks R for their results.
`python -m tests.reference.limma_cases --compare` prints the differences from R, on the real studies too.
"""

import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from pepweave.models.corrections import adjust, null_share
from pepweave.models.linear import inference
from pepweave.models.linear.correlation import consensus_correlation
from pepweave.models.linear.fit import fit_rows
from pepweave.models.linear.prior import fit_prior, moderate
from tests.helpers import real_matrix

HERE = Path(__file__).parent
SIMULATED = ["paired", "factorial", "weighted", "blocked", "blocked_weighted", "huber", "huber_weighted"]
REAL = {"berg_ups_maxquant": ["condition"], "cptac6": ["condition", "lab"]}
REAL_FITS = [(name, options) for name in REAL for options in ({}, {"method": "huber"})] + [("cptac6", {"block": "lab"})]
PRIORS = {"plain": (False, False), "trend": (True, False), "robust": (False, True), "both": (True, True)}


@dataclass
class Case:
    values: np.ndarray
    design: np.ndarray
    tested: np.ndarray  # columns of the design; limma is exact only for contrasts that are coefficients
    weights: np.ndarray | None = None
    block: np.ndarray | None = None
    method: str = "least_squares"

    @property
    def contrasts(self):
        return np.eye(self.design.shape[1])[self.tested]

    def comparable(self):
        """The rows on which R's answer is defined and means the same as ours."""
        keep = ~np.isnan(fit_rows(self.values, self.design, self.contrasts).estimate).any(1)
        if self.method == "huber":  # R stops at a row that is short of full rank, and has no scale when the MAD is 0
            plain = fit_rows(self.values, self.design, np.eye(self.design.shape[1]))
            keep &= ~np.isnan(plain.estimate).any(1) & (2 * plain.df >= (~np.isnan(self.values)).sum(1))
        weights = None if self.weights is None else self.weights[keep]
        return Case(self.values[keep], self.design, self.tested, weights, self.block, self.method)


def treatment_design(*factors):
    columns = [np.asarray(factor)[:, None] == pd.unique(np.asarray(factor))[1:] for factor in factors]
    return np.column_stack([np.ones(len(factors[0])), *columns])


def simulated_case(name, n_rows=240):
    rng = np.random.default_rng(SIMULATED.index(name))
    sample = np.arange(12)
    subject = sample // 2
    if name == "paired":
        design, tested = treatment_design(sample % 2, subject), [1]
    elif name == "factorial":
        design, tested = treatment_design(sample % 2, sample // 6, (sample % 2) * (sample // 6)), [3, 1]
        design = np.column_stack([design, rng.uniform(20, 70, 12).round()])
    else:
        design, tested = treatment_design(sample % 3), [1, 2]
    block = np.array([0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 4]) if "blocked" in name else None
    weights = rng.uniform(0.2, 3, (n_rows, 12)).round(1) if "weighted" in name else None
    level = rng.normal(20, 2, (n_rows, 1))
    spread = 0.3 * np.sqrt(5 / rng.chisquare(5, (n_rows, 1))) * 2 ** ((20 - level) / 5)
    spread[:4] *= 8
    noise = rng.standard_t(4 if "huber" in name else 100, (n_rows, 12))
    if name == "paired" or block is not None:
        noise += rng.normal(size=(n_rows, 6))[:, subject if block is None else block]
    effect = rng.normal(0, 1.5, (n_rows, 1)) * (rng.random((n_rows, 1)) < 0.3) * design[:, tested[0]]
    values = (level + effect + spread * noise / np.sqrt(1 if weights is None else weights)).round(4)
    values[rng.random(values.shape) < 0.15] = np.nan
    method = "huber" if "huber" in name else "least_squares"
    return Case(values, design, np.array(tested), weights, block, method).comparable()


def real_case(name, *, method="least_squares", block=None):
    matrix = real_matrix(name)
    design = treatment_design(*(matrix.samples[column] for column in REAL[name] if column != block))
    codes = None if block is None else pd.factorize(matrix.samples[block])[0]
    return Case(matrix.values, design, np.array([1, 2]), block=codes, method=method).comparable()


def stored_case(name):
    """A simulated case, and R's results for it."""
    with np.load(HERE / f"limma_{name}.npz") as stored:
        inputs = {key: stored[key] for key in ("values", "design", "tested", "weights", "block") if key in stored}
        return Case(**inputs, method=str(stored["method"])), pd.DataFrame(stored["results"], columns=stored["names"])


def ask_r(case):
    with tempfile.TemporaryDirectory() as folder:
        for name in ("values", "design", "weights", "block"):
            if (array := getattr(case, name)) is not None:
                np.savetxt(Path(folder, f"{name}.tsv"), array, delimiter="\t", fmt="%.17g")
        command = ["Rscript", HERE / "limma.R", folder, case.method, *map(str, case.tested + 1)]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(done.stderr)
        return pd.read_csv(Path(folder, "results.tsv"), sep="\t").astype(float)


def differences(case, theirs):
    """The largest difference from R in each quantity: absolute up to a size of 1, relative beyond."""
    options = {"weights": case.weights, "method": case.method}
    ours = {}
    if case.block is not None:  # R's own correlation goes into the fit, which then has a closed form
        options |= {"block": case.block, "correlation": theirs["correlation"].iloc[0]}
        ours["correlation"] = consensus_correlation(case.values, case.design, case.block, weights=case.weights)
    fits = fit_rows(case.values, case.design, case.contrasts, **options)
    ours |= {"estimate": fits.estimate, "variance": fits.variance, "df": fits.df} | _moderated_results(fits)
    for name, (trend, robust) in PRIORS.items():
        prior = fit_prior(fits.variance, fits.df, intensity=fits.mean if trend else None, robust=robust)
        variance, df = moderate(fits.variance, fits.df, prior)
        p = inference.t_p_values(fits.estimate[:, 0] / np.sqrt(variance * fits.unscaled[:, 0, 0]), df)
        ours |= {f"{name}.df": prior.df, f"{name}.variance": prior.variance, f"{name}.p": p}
    if case.method == "huber":  # R has no exact F for it
        del ours["f"], ours["f_p"]
    return {name: _largest_difference(value, theirs.filter(regex=rf"^{name}(\.\d)?$")) for name, value in ours.items()}


def _moderated_results(fits):
    variance, df = moderate(fits.variance, fits.df, fit_prior(fits.variance, fits.df))
    se = np.sqrt(variance[:, None] * np.einsum("rkk->rk", fits.unscaled))
    t = fits.estimate / se
    p = inference.t_p_values(t, df[:, None])
    low, high = inference.confidence_interval(fits.estimate[:, 0], se[:, 0], df)
    f = inference.f_statistic(fits.estimate, fits.unscaled, variance)
    return {
        "t": t,
        "p": p,
        "low": low,
        "high": high,
        "f": f,
        "f_p": inference.f_p_values(f, t.shape[1], df),
        "treat": inference.threshold_p_values(fits.estimate[:, 0], se[:, 0], df, 0.5),
        "bh": adjust(p[:, 0], "bh"),
        "q": adjust(p[:, 0], "qvalue"),
        "null_share": null_share(p[:, 0]),
    }


def _largest_difference(ours, theirs):
    theirs = theirs.to_numpy()
    assert theirs.size, "R gave no such result"
    ours = np.broadcast_to(np.transpose(ours), theirs.T.shape).T
    differ = ~((ours == theirs) | (np.isnan(ours) & np.isnan(theirs)))
    with np.errstate(invalid="ignore"):
        return float((np.abs(ours - theirs) / np.maximum(np.abs(theirs), 1))[differ].max(initial=0))


def compare():
    cases = {name: stored_case(name) for name in SIMULATED}
    for name, options in REAL_FITS:
        case = real_case(name, **options)
        cases[" ".join([name, *options.values()])] = case, ask_r(case)
    table = pd.DataFrame({name: differences(*pair) for name, pair in cases.items()})
    print(table.to_string(float_format="{:.1e}".format, na_rep=""))


def regenerate():
    for name in SIMULATED:
        case = simulated_case(name)
        results = ask_r(case)
        inputs = {key: value for key, value in vars(case).items() if value is not None}
        np.savez_compressed(HERE / f"limma_{name}.npz", **inputs, results=results, names=list(results))


if __name__ == "__main__":
    compare() if "--compare" in sys.argv else regenerate()
