"""The default test. It joins the parts in `pepweave.models.joint`, as docs/joint-model.md describes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np
import pandas as pd

from pepweave.arrays import Floats
from pepweave.matrix import Matrix, Message
from pepweave.models.corrections import adjust
from pepweave.models.design.contrasts import Contrast
from pepweave.models.design.model import Model
from pepweave.models.design.plexes import contrasts_across_plexes
from pepweave.models.joint.agreement import Agreement, assess, departures
from pepweave.models.joint.bounds import bounded, bounds, detection_limit
from pepweave.models.joint.combination import combine
from pepweave.models.joint.detection import TELLING_SLOPE, DetectionEvidence, weigh_detection
from pepweave.models.joint.noise import estimate_noise
from pepweave.models.joint.profiles import protein_profiles
from pepweave.models.joint.series import SeriesFit, fit_series
from pepweave.models.linear.estimates import Estimates
from pepweave.models.mixed.shrunken import shares_in_words
from pepweave.models.statistics.base import Summary, Test
from pepweave.preprocessing.counts import exported_counts

_MOST_LISTED = 12  # contrasts, in a message
_NOTABLE_RATIO = 2  # of two conditions' variances


class JointTest(Test):
    def __init__(self, matrix: Matrix, model: Model, features: Matrix | None = None, *, levelled: bool = True) -> None:
        """Set up the test. `features` are those that `matrix` was rolled up from, if it was."""
        self.matrix, self.levelled = matrix, levelled
        whitened = tuple(_whitened(each, model.design) for each in model.contrasts)
        self.model = replace(model, contrasts=whitened).with_block_as_term()
        self.features, self.codes = matrix, np.arange(len(matrix.values))
        if features is not None:
            codes = pd.Index(matrix.features["protein"]).get_indexer(features.features["protein"])
            if (codes >= 0).sum() > len(matrix.values):
                self.features = features if (codes >= 0).all() else features.take_features(codes >= 0)
                self.codes = codes[codes >= 0]
        self.has_siblings = self.features is not matrix
        self.no_detection = _why_gaps_say_nothing(self.features)

    def summarize(self, values: Floats) -> Summary:
        return {"values": values.copy()}  # every part of this model spans the rows

    def conclude(self, summary: Summary) -> list[Estimates]:
        values, model, codes = summary["values"], self.model, self.codes
        features = self.features.values if self.has_siblings else values
        precision = self.matrix.layers.get("precision")
        noise = cache(partial(estimate_noise, features, codes, model))  # costly, and not always needed
        if precision is None:  # after another roll-up, or none
            precision = protein_profiles(features, codes, model.batch, noise())[1]
        count, peptides = np.bincount(codes).astype(float), exported_counts(self.matrix.features)
        intensity = fit_series(values, precision, model, count=count, biological=True, peptides=peptides)
        changing = [adjust(each.p_values(), "bh") <= 0.05 for each in intensity.estimates]
        agreements: list[Agreement] = []
        if self.has_siblings:
            found = departures(features, codes, model, noise())
            agreements = [assess(found, own, each) for own, each in zip(model.contrast_slices, changing, strict=True)]
        detection = None
        if not self.no_detection:
            detection = weigh_detection(
                self.features.observed, codes, model, intensity, changing, levelled=self.levelled
            )
        self.messages = (Message("info", self._account(agreements, detection)), *self._variances(intensity))

        results = [combine(at, intensity, agreements, detection) for at in range(len(model.contrasts))]
        if detection is None:
            if not agreements or _adjusts_for_plexes(self.matrix, model):
                return results
            # Features of different plexes are each centred in their own, which would pass for no change.
            return [each.without(own.features == 0) for each, own in zip(results, agreements, strict=True)]
        limit = detection_limit(features) if detection.slope >= TELLING_SLOPE else np.inf
        return [
            bounded(each, bounds(features, codes, contrast, limit), contrast)
            for each, contrast in zip(results, model.contrasts, strict=True)
        ]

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
            said.append("That is so little that a protein which one condition lacks gets only the sign of its change.")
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


def _why_gaps_say_nothing(features: Matrix) -> str:
    if (features.observed != ~np.isnan(features.values)).any():
        return "the gaps were imputed"
    if features.observed.all():
        return "there are no gaps"
    if "plex" in features.samples and features.samples["plex"].nunique() > 1:
        return "a feature is detected in a whole plex or not at all"
    return ""


def _adjusts_for_plexes(matrix: Matrix, model: Model) -> bool:
    """Whether no difference between plexes can reach a contrast. Plexes may then be linked by a third condition."""
    return "plex" not in matrix.samples or not contrasts_across_plexes(model, matrix.samples, least=1e-9)


def _whitened(contrast: Contrast, design: Floats) -> Contrast:
    """An F-test's rows, made uncorrelated and alike in variance, so that it does not matter which level is first."""
    if len(contrast.matrix) == 1:
        return contrast
    spread = contrast.matrix @ np.linalg.pinv(design)
    sizes, directions = np.linalg.eigh(spread @ spread.T)
    return replace(contrast, matrix=(directions / np.sqrt(sizes * len(design) / 4)).T @ contrast.matrix)
