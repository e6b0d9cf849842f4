"""What a predictor is for: one of two classes, a number, or the time to an event."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypedDict

import numpy as np
import pandas as pd

from pepweave.arrays import Floats
from pepweave.errors import InputError, quoted
from pepweave.models.design.sheet_names import numbers_of

Kind = Literal["classes", "numeric", "survival"]

_EVENT_WORDS = r"(1:)?(dead|died|death|deceased|event|relapsed?|progressed|progression|recurred|recurrence)"
_CENSORED_WORDS = r"(0:)?(alive|living|censored|no[ _]event)"
_YES, _NO = r"1([.,]0+)?|true|yes|y", r"0([.,]0+)?|false|no|n"
# In a column with such a name, "yes" may mean that there was no event.
_DOUBTFUL_NAME = r"cens|cnsr|alive|living|surviv(ed|or|ing)|free|(^|[\W_])not?[\W_]|^survival$"


class OutcomeSpec(TypedDict, total=False):
    """An `Outcome` as plain data, as the config gives it and a saved model keeps it."""

    column: str  # of the sheet
    positive: str  # the level whose probability is predicted, or that marks an event
    negative: list[str]  # empty for all other levels
    time: str
    event: str


@dataclass(frozen=True)
class Outcome:
    column: str = ""
    positive: str = ""
    negative: Sequence[str] = ()
    time: str = ""
    event: str = ""

    @property
    def kind(self) -> Kind:
        return "survival" if self.time else "classes" if self.positive else "numeric"

    @property
    def columns(self) -> list[str]:
        return [self.time, self.event] if self.time else [self.column]

    def labels(self, samples: pd.DataFrame) -> pd.Series:
        """Each sample's class, number or status as the sheet spells it; empty where the sheet has no such column."""
        return samples.get(self.event or self.column, pd.Series("", samples.index))

    def classes(self, samples: pd.DataFrame) -> Floats:
        """Each sample's class: 1, 0, or NaN for a sample in neither."""
        labels = self.labels(samples)
        return np.select([labels == self.positive, labels.isin(self.negative)], [1.0, 0.0], np.nan)

    def values(self, samples: pd.DataFrame) -> Floats:
        """One number for each sample, NaN if unknown: its class, its value, or its time, which is negative if censored.

        As one number, any outcome can be indexed, dealt into folds and permuted in the same way.
        """
        if self.kind == "classes":
            return self.classes(samples)
        numbers = _numbers(samples, self.time or self.column)
        if self.kind == "numeric":
            return numbers
        if early := list(samples["sample"][numbers < 0]):
            raise InputError(f'"{self.time}" is below zero for {quoted(early)}. Correct it, or leave the cell empty.')
        return np.maximum(numbers, 1e-300) * (2 * self._events(samples) - 1)  # a time of 0 could not carry the sign

    def _events(self, samples: pd.DataFrame) -> Floats:
        labels = self.labels(samples)
        if self.positive:
            return self.classes(samples)
        plain = not re.search(_DOUBTFUL_NAME, self.event, re.IGNORECASE)
        patterns = (f"{_EVENT_WORDS}|{_YES}", f"{_CENSORED_WORDS}|{_NO}") if plain else (_EVENT_WORDS, _CENSORED_WORDS)
        events = np.select([labels.str.fullmatch(each, case=False) for each in patterns], [1.0, 0.0], np.nan)
        if (np.isnan(events) & (labels != "")).any():
            raise InputError(
                f'the column "{self.event}" holds {quoted(sorted(set(labels) - {""}))}, and it is not certain which '
                "means that the event happened. Name that level in `outcome` with `positive`."
            )
        return events


def kind_of(outcome: Mapping[str, Any] | None) -> Kind:
    """The kind of an outcome. With none, the tables have the empty columns of two classes."""
    return Outcome(**outcome).kind if outcome else "classes"


def level_of_yes(labels: pd.Series) -> str:
    """The positive level of a column of 0 and 1, or of false and true; otherwise empty."""
    levels = set(labels) - {""}
    yes, no = ([level for level in levels if re.fullmatch(each, level, re.IGNORECASE)] for each in (_YES, _NO))
    return yes[0] if len(levels) == 2 and yes and no else ""


def _numbers(samples: pd.DataFrame, column: str) -> Floats:
    numbers = np.full(len(samples), np.nan)
    if column in samples and (filled := (samples[column] != "").to_numpy()).any():
        numbers[filled] = numbers_of(samples[filled], column)
    return numbers
