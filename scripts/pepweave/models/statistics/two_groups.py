"""Student's and Welch's t-tests."""

import numpy as np

from pepweave.arrays import Floats, divide, mean_observed
from pepweave.matrix import Matrix
from pepweave.models.design.model import Model
from pepweave.models.linear.estimates import Estimates, usable_variance
from pepweave.models.statistics.base import Summary, Test


class StudentTest(Test):
    def __init__(self, matrix: Matrix, model: Model) -> None:
        self.sides = [(contrast.numerator, contrast.denominator) for contrast in model.contrasts]

    def summarize(self, values: Floats) -> Summary:
        """Summarize the groups, as arrays of rows x contrasts x the two sides."""
        count, mean, squares = (np.empty((len(values), len(self.sides), 2)) for _ in range(3))
        for contrast, sides in enumerate(self.sides):
            for side, members in enumerate(sides):
                group = values[:, members]
                count[:, contrast, side] = (~np.isnan(group)).sum(axis=1)
                mean[:, contrast, side] = mean_observed(group)
                squares[:, contrast, side] = np.nansum((group - mean[:, contrast, side, None]) ** 2, axis=1)
        return {"count": count, "mean": mean, "squares": squares}

    def conclude(self, summary: Summary) -> list[Estimates]:
        effect = summary["mean"][..., 0] - summary["mean"][..., 1]
        variance, df = self.error(summary["count"], summary["squares"])
        return [
            Estimates(effect[:, [at]], usable_variance(variance[:, at, None, None]), df[:, at])
            for at in range(len(self.sides))
        ]

    @staticmethod
    def error(count: Floats, squares: Floats) -> tuple[Floats, Floats]:
        """The variance of the difference of means, and its degrees of freedom."""
        df = count.sum(axis=-1) - 2
        return divide(squares.sum(axis=-1), df) * divide(1.0, count).sum(axis=-1), df


class WelchTest(StudentTest):
    @staticmethod
    def error(count: Floats, squares: Floats) -> tuple[Floats, Floats]:
        of_means = divide(squares, count * (count - 1))
        variance = of_means.sum(axis=-1)
        return variance, divide(variance**2, divide(of_means**2, count - 1).sum(axis=-1))
