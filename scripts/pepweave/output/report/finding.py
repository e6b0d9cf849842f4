"""What an analysis found, in plain text: for the report's first screen, or for a terminal."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice, zip_longest
from typing import Any

import pandas as pd

from pepweave.protein_names import shown_names
from pepweave.typedefs import Settings

MOST_HITS = 6  # what a laptop's first screen holds
_MOST_LISTS = 20
Row = Mapping[Any, Any]


@dataclass(frozen=True)
class Hit:
    view: str  # the name of the table of results that it is a row of
    id: str
    name: str
    words: str  # such as "3.3-fold higher in treated than in control; seen in 4 of 4 and 3 of 4 samples"
    q_value: float = float("nan")
    sign: float = 0  # above 0 for a rise, below 0 for a fall


@dataclass(frozen=True)
class Finding:
    sentence: str
    basis: str = ""  # what makes a hit, for a reader who knows no statistics
    hits: Sequence[Hit] = ()
    heading: str = "Top hits"


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"


def share_of(count: int, total: int, noun: str, one: str, several: str) -> str:
    """As in "3 of 200 proteins differ". `one` and `several` are the verb's two forms."""
    amount = f"{count:,}" if count else "None"
    return f"{amount} of {counted(total, noun)} {several if count > 1 else one}"


def fold_change(log2: float) -> str:
    """As in "3.3-fold higher". A change that would round to 1.0-fold is given in percent."""
    fold, way = 2 ** min(abs(log2), 1000), "higher" if log2 >= 0 else "lower"
    if fold < 1.1:
        return f"{100 * abs(2**log2 - 1):.2g}% {way}"
    return f"{fold:,.{int(fold < 9.95)}f}-fold {way}"


def seen_in(counts: Sequence[float], totals: Sequence[int] | None, noun: str = "sample") -> str:
    """As in "seen in 4 of 4 and 3 of 4 samples"."""
    if totals is None or any(count > total for count, total in zip(counts, totals, strict=True)):
        return f"seen in {' and '.join(f'{count:.0f}' for count in counts)} {noun}s"
    shares = (f"{count:.0f} of {total}" for count, total in zip(counts, totals, strict=True))
    return f"seen in {' and '.join(shares)} {noun}s"


def adjustment(row: Row) -> str:
    """What to add to a site's change where sites were adjusted for their proteins."""
    if "adjusted" not in row:
        return ""
    return ", beyond its protein's change" if row["adjusted"] is True else ", not adjusted for its protein"


def top_rows(rows: pd.DataFrame, key: str = "id") -> Iterator[Row]:
    """The first rows, each with the `name` that a reader knows it by."""
    top = rows.head(MOST_HITS)
    if len(top):
        yield from top.assign(name=shown_names(top[key], top["gene"], top["protein"])).to_dict("records")


def in_turn(lists: Iterable[Iterable[Hit]]) -> list[Hit]:
    """The best hit of each list, then the second best of each, until the screen is full. Each is named once."""
    first: dict[str, Hit] = {}
    for hit in filter(None, chain(*zip_longest(*islice(lists, _MOST_LISTS)))):
        first.setdefault(hit.id, hit)
    return list(first.values())[:MOST_HITS]


def significance(settings: Settings, *, tested: bool = True) -> str:
    """What "significant" means under an analysis's settings."""
    alpha, least, correction = settings.get("alpha", 0.05), settings.get("min_log2_fc"), settings.get("correction")
    size = f"a change of at least {2**least:.3g}-fold" if least else ""
    if not tested:
        return f"No test was run: a hit is {size or 'a change above `min_log2_fc`'}, and any number may be false."
    rule, meaning = {
        "none": ("a p-value", f"with no correction, {100 * alpha:g}% of all that do not change pass by chance"),
        "bonferroni": ("an adjusted p-value", f"the chance of even one false hit is at most {100 * alpha:g}%"),
    }.get(str(correction), ("a q-value", f"up to {100 * alpha:g}% of the hits are expected to be false"))
    named = " (false discovery rate)" * (rule == "a q-value")
    voted = " in a vote among the imputations of the gaps" * (settings.get("decision") == "vote")
    return f"Significant means {size and size + ' and '}{rule}{named} of at most {alpha:g}{voted}: {meaning}."
