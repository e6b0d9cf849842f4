"""The default test. It joins the parts in `pepweave.models.joint`, as docs/joint-model.md describes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, Ints
from pepweave.errors import quoted
from pepweave.matrix import Matrix, Message
from pepweave.models.corrections import adjust
from pepweave.models.design.contrasts import Contrast
from pepweave.models.design.model import Model
from pepweave.models.design.plexes import contrasts_across_plexes
from pepweave.models.joint.absence import absent_changes, with_absences
from pepweave.models.joint.agreement import Agreement, assess, departures
from pepweave.models.joint.bias import bias_in_words, bias_size, with_bias
from pepweave.models.joint.chances import Chances
from pepweave.models.joint.combination import combine
from pepweave.models.joint.detection import TELLING_SLOPE, DetectionEvidence, weigh_detection
from pepweave.models.joint.limits import Limits, survivors_bias
from pepweave.models.joint.lone import lone_sample_factor, with_larger_errors
from pepweave.models.joint.noise import estimate_noise
from pepweave.models.joint.profiles import protein_profiles
from pepweave.models.joint.series import SeriesFit, fit_series
from pepweave.models.joint.solver import summing
from pepweave.models.linear.estimates import Estimates
from pepweave.models.mixed.shrunken import shares_in_words
from pepweave.models.statistics.base import Summary, Test
from pepweave.preprocessing.counts import exported_counts

_MOST_LISTED = 12  # contrasts, in a message
_NOTABLE_LOSS = 0.1  # of a sample's values, to its limit of detection
_NOTABLE_RATIO = 2  # of two conditions' variances


class JointTest(Test):
    def __init__(
        self, matrix: Matrix, model: Model, features: Matrix | None = None, *, levelled: bool = True, bias: bool = True
    ) -> None:
        """Set up the test. `features` are those that `matrix` was rolled up from, if it was."""
        self.matrix, self.levelled, self.bias = matrix, levelled, bias
        whitened = tuple(_whitened(each, model.design) for each in model.contrasts)
        self.model = replace(model, contrasts=whitened).with_block_as_term()
        self.features, self.codes = matrix, np.arange(len(matrix.values))
        if features is not None:
            codes = pd.Index(matrix.features["protein"]).get_indexer(features.features["protein"])
            if (codes >= 0).sum() > len(matrix.values):
                self.features = features if (codes >= 0).all() else features.take_features(codes >= 0)
                self.codes = codes[codes >= 0]
        self.has_siblings = self.features is not matrix
        plexes = pd.factorize(matrix.samples["plex"], use_na_sentinel=False)[0] if "plex" in matrix.samples else None
        self.plexes = plexes if plexes is not None and plexes.any() else None
        self.no_detection = _why_gaps_say_nothing(self.features, self.plexes)

    def ignore_gaps(self) -> None:
        self.no_detection = "these gaps say nothing of abundance"

    def summarize(self, values: Floats) -> Summary:
        return {"values": values.copy()}  # every part of this model spans the rows

    def conclude(self, summary: Summary) -> list[Estimates]:
        results = self._estimates(summary["values"])
        for at, contrast in enumerate(self.model.contrasts if self.levelled else ()):
            if (factor := lone_sample_factor(results[at], contrast)) > 1:
                results[at] = with_larger_errors(results[at], factor)
                text = (
                    f'One side of "{contrast.name}" has a single sample, and it differs from the other side in many '
                    "proteins. Without a replicate that cannot be told from noise, so the test took its errors to be "
                    f"{factor - 1:.0%} larger."
                )
                self.messages = (*self.messages, Message("info", text))
        sizes = [bias_size(each) if self.bias else 0.0 for each in results]
        if said := bias_in_words(sizes):
            self.messages = (*self.messages, Message("info", said))
        return [with_bias(each, size) for each, size in zip(results, sizes, strict=True)]

    def _estimates(self, values: Floats) -> list[Estimates]:
        model, codes = self.model, self.codes
        features = self.features.values if self.has_siblings else values
        precision = self.matrix.layers.get("precision")
        noise = cache(partial(estimate_noise, features, codes, model))  # costly, and not always needed
        if precision is None:  # after another roll-up, or none
            precision = protein_profiles(features, codes, model.batch, noise())[1]
        # A plex that lacks a feature did not pick it for measurement, which shows no limit of its channels.
        limits = None if self.no_detection or self.plexes is not None else Limits.of(features)
        if limits:
            values = values - survivors_bias(
                limits, values, features, codes, noise().feature if self.has_siblings else None
            )
        count, peptides = np.bincount(codes).astype(float), exported_counts(self.matrix.features)
        intensity = fit_series(values, precision, model, count=count, biological=True, peptides=peptides)
        changing = [adjust(each.p_values(), "bh") <= 0.05 for each in intensity.estimates]
        agreements: list[Agreement] = []
        if self.has_siblings:
            found = departures(features, codes, model, noise())
            agreements = [assess(found, own, each) for own, each in zip(model.contrast_slices, changing, strict=True)]
        detection = chances = None
        if not self.no_detection:
            chances = Chances.of(
                self.features.observed,
                features,
                levelled=self.levelled,
                limits=limits,
                plexes=self.plexes,
                conditions=model.conditions,
                changing=np.any(changing, axis=0)[codes],
            )
            detection = weigh_detection(
                chances.observed, codes, model, intensity, changing, levelled=self.levelled, chances=chances
            )
        self.messages = (
            Message("info", self._account(agreements, detection)),
            *self._depths(limits),
            *self._variances(intensity),
        )

        results = [combine(at, intensity, agreements, detection) for at in range(len(model.contrasts))]
        if detection and chances:
            present = summing(codes) @ chances.observed > 0
            results = [
                with_absences(each, absent_changes(chances, codes, present, contrast, detection.slope), contrast)
                for each, contrast in zip(results, model.contrasts, strict=True)
            ]
        if self.plexes is None or not agreements or _adjusts_for_plexes(self.matrix, model):
            return results
        # Features of different plexes are each centred in their own, which would pass for no change.
        return [
            each.without((own.features == 0) & (True if each.bound is None else np.isnan(each.bound)))
            for each, own in zip(results, agreements, strict=True)
        ]

    def _depths(self, limits: Limits | None) -> Iterator[Message]:
        if limits and len(shallow := self.matrix.samples["sample"][limits.lost_share > _NOTABLE_LOSS]):
            yield Message(
                "info",
                f"The limit of detection is higher in {quoted(shallow)} than in the other samples. The test allows for "
                "that, but the changes of proteins near that limit come out too small.",
            )

    def _variances(self, fit: SeriesFit) -> Iterator[Message]:
        if fit.term_shares:
            yield Message("info", shares_in_words(self.model.random, fit.term_shares))
        if (factors := fit.condition_factors) is not None and factors.max() > _NOTABLE_RATIO * factors.min():
            most, least = (self._condition_of(int(at)) for at in (factors.argmax(), factors.argmin()))
            times = np.sqrt(factors.max() / factors.min())
            text = f"The samples of {most} scatter {times:.1f} times as much as those of {least}"
            yield Message("info", f"{text}. Each contrast's test allows for that.")

    def _condition_of(self, code: int) -> str:
        members = self.matrix.samples[self.model.conditions == code]
        if "condition" in members and members["condition"].nunique() == 1:
            return f'"{members["condition"].iloc[0]}"'
        return f'the group of "{members["sample"].iloc[0]}"'

    def _account(self, agreements: list[Agreement], detection: DetectionEvidence | None) -> str:
        """Which evidence could be used, and what was estimated for it."""
        said = ["The joint test used the intensities."]
        if detection is None:
            said.append(f"It could not use detection, since {self.no_detection}.")
        else:
            said.append(f"It used detection, whose log odds rise by {detection.slope:.2f} for each doubling.")
        if detection is not None and detection.slope < TELLING_SLOPE:
            said.append("That is so little that the size of a change is rough where one condition lacks the protein.")
        if agreements:
            sizes = [f"{each.scatter:.2f}" for each in agreements]
            scatter = (
                ", ".join(sizes)
                if len(sizes) <= _MOST_LISTED
                else f"{min(sizes, key=float)} to {max(sizes, key=float)}"
            )
            said.append(f"It used the agreement of features, which scatter by {scatter} log2 in changing proteins.")
        else:
            said.append("It could not use the agreement of features, since each row stands alone.")
        return " ".join(said)


def _why_gaps_say_nothing(features: Matrix, plexes: Ints | None) -> str:
    seen = features.observed
    if (seen != ~np.isnan(features.values)).any():
        return "the gaps were imputed"
    if seen.all():
        return "there are no gaps"
    if plexes is not None and (seen == seen[:, np.unique(plexes, return_index=True)[1][plexes]]).all():
        return "each feature is detected in a whole plex or not at all"
    return ""


def _adjusts_for_plexes(matrix: Matrix, model: Model) -> bool:
    """Whether no difference between plexes can reach a contrast. Plexes may then be linked by a third condition."""
    return not contrasts_across_plexes(model, matrix.samples, least=1e-9)


def _whitened(contrast: Contrast, design: Floats) -> Contrast:
    """An F-test's rows, made uncorrelated and alike in variance, so that it does not matter which level is first."""
    if len(contrast.matrix) == 1:
        return contrast
    spread = contrast.matrix @ np.linalg.pinv(design)
    sizes, directions = np.linalg.eigh(spread @ spread.T)
    return replace(contrast, matrix=(directions / np.sqrt(sizes * len(design) / 4)).T @ contrast.matrix)
