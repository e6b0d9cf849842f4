"""The test for spectral counts: a negative binomial likelihood ratio, averaged over each row's possible dispersions."""

import numpy as np

from pepweave.arrays import Bools, Floats, Ints, divide
from pepweave.errors import InputError
from pepweave.matrix import Matrix, Message
from pepweave.models.design.checks import is_estimable, rank
from pepweave.models.design.contrasts import Contrast
from pepweave.models.design.model import Model
from pepweave.models.linear.estimates import Estimates
from pepweave.models.negative_binomial import DISPERSIONS, dispersion_chances, fit_counts, fit_each_dispersion
from pepweave.models.statistics.base import Summary, Test
from pepweave.preprocessing.counts import holds_spectral_counts
from pepweave.preprocessing.normalization.depths import count_depths

ADDED_COUNT = 0.25  # to a sample of average depth, for the fold change alone, which a zero would make infinite
_SMALLEST_TELLING_Z = 0.25  # below it, the ratio of a fold change to its z is mostly rounding


class CountTest(Test):
    def __init__(self, matrix: Matrix, model: Model, features: Matrix | None = None, *, depth: str = "common") -> None:
        self.contrasts, self.depth = model.contrasts, depth
        self.baseline = np.any([each.denominator for each in model.contrasts], axis=0)
        self.design = _with_fixed_blocks(model)
        self.groups = _separate_groups(self.design)
        self.doubts: tuple[Message, ...] = ()
        if not holds_spectral_counts(features or matrix):
            text = "`statistics: counts` takes every gap as a count of zero, but these values do not look like counts."
            self.doubts = (Message("warning", f"{text} If they are intensities, leave `statistics` out."),)

    def summarize(self, values: Floats) -> Summary:
        return {"counts": np.nan_to_num(np.exp2(values)).round(6)}

    def conclude(self, summary: Summary) -> list[Estimates]:
        counts = summary["counts"]
        depths = count_depths(counts, self.baseline, basis=self.depth)
        likelihoods, adjusted = [], np.zeros((len(counts), len(DISPERSIONS)))
        for group in range(self.groups.max() + 1):
            own = self.groups == group
            basis = _span(self.design[own])
            plain, own_adjusted = fit_each_dispersion(counts[:, own], depths[own], basis)
            likelihoods.append(plain)
            if own.sum() > basis.shape[1]:  # without replicates, or without a count, a group shows no scatter
                adjusted += np.where(counts[:, own].any(axis=1, keepdims=True), own_adjusted, 0)
        chances = dispersion_chances(adjusted)
        typical = float(np.exp(chances.mean(axis=0) @ np.log(DISPERSIONS)))
        text = (
            f"The values were tested as spectral counts, with an empty cell as zero. The samples' depths were taken as "
            f"{depths.min():.2f} to {depths.max():.2f} times the average. Beyond the noise of counting, replicates "
            f"typically differ by {np.sqrt(typical):.0%}."
        )
        self.messages = (Message("info", text), *self.doubts)
        return [self._test(each, counts, depths, likelihoods, chances, typical) for each in self.contrasts]

    def _test(
        self,
        contrast: Contrast,
        counts: Floats,
        depths: Floats,
        likelihoods: list[Floats],
        chances: Floats,
        typical: float,
    ) -> Estimates:
        from scipy.special import chdtrc, chdtri

        weights = _padded(contrast.matrix, self.design) @ np.linalg.pinv(self.design)  # of the samples' log rates
        involved = np.unique(self.groups[np.abs(weights).max(axis=0) > 1e-9 * np.abs(weights).max()])
        own = np.isin(self.groups, involved)
        counts, depths, basis, parts = counts[:, own], depths[own], _span(self.design[own]), len(weights)
        rows = weights[:, own] @ basis

        null = basis @ np.linalg.svd(rows)[2][rank(rows) :].T
        unchanged = fit_each_dispersion(counts, depths, null)[0]
        ratios = np.maximum(2 * (sum(likelihoods[group] for group in involved) - unchanged), 0)
        p_values = (chances * chdtrc(parts, ratios)).sum(axis=1)
        if parts == 1 and not contrast.of_responses and not (contrast.numerator & contrast.denominator).any():
            expected = depths * np.exp(fit_counts(counts, depths, null, DISPERSIONS[0]).log_rates)
            sides = contrast.numerator[own], contrast.denominator[own]
            p_values = np.maximum(p_values, _chance_of_split(counts, expected, *sides))
        squared_z = chdtri(parts, np.clip(p_values, 1e-300, 1))

        eased = fit_counts(counts + ADDED_COUNT * depths, depths, basis, typical)
        effect = eased.log_rates @ weights[:, own].T / np.log(2)
        covariance = rows @ np.linalg.inv(eased.information) @ rows.T / np.log(2) ** 2
        # Scaled so that the interval excludes zero just where the test does.
        wald = np.einsum("ra,ra->r", effect, np.linalg.solve(covariance, effect[..., None])[..., 0])
        scale = np.where((squared_z > _SMALLEST_TELLING_Z**2) & (wald > 0), divide(wald, squared_z), 1.0)
        unknown_df, evidence = np.full(len(counts), np.inf), np.full(len(counts), "counts")
        return Estimates(effect, covariance * scale[:, None, None], unknown_df, evidence=evidence)


def _chance_of_split(counts: Floats, expected: Floats, first: Bools, second: Bools) -> Floats:
    """The two-sided binomial mid-p of how a row's spectra fall on the two sides.

    Counting alone is this noisy, and with a spectrum or two a likelihood ratio claims more.
    """
    from scipy.special import betainc

    tails = []
    for side, other in ((first, second), (second, first)):
        own, rest = counts[:, side].sum(axis=1), counts[:, other].sum(axis=1)
        share = expected[:, side].sum(axis=1) / expected[:, side | other].sum(axis=1)
        at_least = np.where(own > 0, betainc(np.maximum(own, 1e-9), rest + 1, share), 1.0)
        more = np.where(rest > 0, betainc(own + 1, np.maximum(rest, 1e-9), share), 0.0)
        tails.append(at_least + more)
    return np.minimum(*tails)


def _with_fixed_blocks(model: Model) -> Floats:
    """The design, with an effect for each block and for each level of a random term."""
    design = np.hstack([model.design, *(each for term in model.with_block_as_term().random for each in term.columns)])
    if rank(design) >= len(design) or not is_estimable(design, _padded(model.contrast_rows, design)):
        raise InputError(
            "the test for counts takes a `block` or random term only where each of its levels holds both sides of "
            "a comparison, and replicates are left. Give repeated runs of one sample the same `sample` name instead."
        )
    return design


def _padded(rows: Floats, design: Floats) -> Floats:
    return np.pad(rows, ((0, 0), (0, design.shape[1] - rows.shape[1])))


def _span(design: Floats) -> Floats:
    lengths = np.linalg.norm(design, axis=0)
    return np.linalg.svd(design / np.where(lengths > 0, lengths, 1), full_matrices=False)[0][:, : rank(design)]


def _separate_groups(design: Floats) -> Ints:
    """Number the groups of samples that can be fitted apart, as conditions can when the design has nothing else.

    A contrast then costs the same however many other conditions there are.
    """
    basis = _span(design)
    linked: Bools = np.abs(basis @ basis.T) > 1e-9
    groups = np.arange(len(design))
    while not np.array_equal(lowest := np.where(linked, groups, groups[:, None]).min(axis=1), groups):
        groups = lowest
    return np.unique(groups, return_inverse=True)[1]
