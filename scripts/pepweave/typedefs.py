"""The types of the plain values that pass between all layers. A record with one consumer is defined beside that."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NotRequired, TypedDict

if TYPE_CHECKING:
    import pandas as pd

Settings = dict[str, Any]  # a checked part of the config, such as one analysis, whose keys its YAML schema defines
Arguments = Mapping[str, Any]  # the keyword arguments of a step's function, whose signature defines the keys
Tables = Mapping[str, "pd.DataFrame"]  # result tables by name, without `.tsv`
SampleTimes = Mapping[str, Sequence[float | str]]  # of a time course: each sample's [time, replicate, group]


class Comparing(TypedDict):
    """What an analysis compares, for the check that its normalization leaves that difference in."""

    groups: Sequence[str]  # the sheet's columns whose combinations are compared
    of_conditions: bool  # whether it tests conditions against each other, as a pull-down's analysis would
    of_baits: NotRequired[bool]  # whether it is a pull-down's analysis already
    series: NotRequired[SampleTimes]


class Choice(TypedDict, total=False):
    """The method chosen for a stage, with its options. The `filter` stage has options only.

    The method's schema defines all options, which go to its function. Listed here are those that the plan reads.
    """

    method: str
    min_per_condition: float  # of the filters
    counts_remedy: str  # which the plan gives the filters, to have spectral counts warned of
    standards: list[str]  # which the plan gives the filters, to have them kept for the normalization
    comparing: Comparing  # which the plan gives a normalization, to have it checked
    references: list[str]  # of `reference_channel`
    centre: str  # of `reference_channel`
    proteins: list[str]  # of `standards`
    span: float  # of lowess
    draws: int  # of the imputations that draw at random
    fit: str  # of the linear models, as is the next
    sample_weights: str | None


class Kept(TypedDict):
    """What a correction of drift must leave in the data."""

    terms: list[list[str]]
    numeric: list[str]
    cells: list[str]  # the columns whose combinations are the conditions
    ties: list[str]  # the columns whose combinations are not independent, such as a subject's runs
