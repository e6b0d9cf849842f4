"""The table of tests."""

from collections.abc import Callable

from pepweave.models.statistics.base import Test
from pepweave.models.statistics.counts import CountTest
from pepweave.models.statistics.joint import JointTest
from pepweave.models.statistics.linear_model import FoldChange, LinearTest, ModeratedTest
from pepweave.models.statistics.two_groups import StudentTest, WelchTest

# Each is called with the matrix, the model and its options.
METHODS: dict[str, Callable[..., Test]] = {
    "fold_change": FoldChange,
    "student_t": StudentTest,
    "welch_t": WelchTest,
    "linear": LinearTest,
    "moderated_t": ModeratedTest,
    "joint": JointTest,
    "counts": CountTest,
}
