"""The types of the plain values that pass between all layers. A record with one consumer is defined beside that."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypedDict

if TYPE_CHECKING:
    import pandas as pd

Settings = dict[str, Any]  # a checked part of the config, such as one analysis, whose keys its YAML schema defines
Arguments = Mapping[str, Any]  # the keyword arguments of a step's function, whose signature defines the keys
Tables = Mapping[str, "pd.DataFrame"]  # result tables by name, without `.tsv`
SampleTimes = Mapping[str, Sequence[float | str]]  # of a time course: each sample's [time, replicate, group]


class Choice(TypedDict, total=False):
    """The method chosen for a stage, with its options. The `filter` stage has options only.

    The method's schema defines all options, which go to its function. Listed here are those that the plan reads.
    """

    method: str
    min_per_condition: float  # of the filters
    references: list[str]  # of `reference_channel`
    proteins: list[str]  # of `standards`
    span: float  # of lowess
    draws: int  # of the imputations that draw at random
    fit: str  # of the linear models, as is the next
    sample_weights: str | None
