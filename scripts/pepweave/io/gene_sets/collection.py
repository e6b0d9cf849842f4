"""A collection of gene sets, with what is known of its origin."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from pepweave.errors import quoted
from pepweave.io.gene_sets.catalogue import addresses
from pepweave.io.gene_sets.sets import Sets


@dataclass(frozen=True)
class Collection:
    name: str
    sets: Sets = field(default_factory=lambda: Sets.of([]))
    release: str = ""
    remark: str = ""  # a warning about its files
    failure: str = ""  # why a named collection is not here
    origin: dict[str, Any] = field(default_factory=dict)  # of a named one: `organism`, `copy`, `downloaded`, `files`


def failure_message(failed: Sequence[Collection]) -> str:
    """One message for all the collections that could not be had."""
    names = quoted(dict.fromkeys(each.name for each in failed))
    causes = "; ".join(dict.fromkeys(each.failure for each in failed))
    sources = list(dict.fromkeys(url for each in failed for url in addresses(each.name, each.origin["organism"])))
    files = ", ".join(address.rpartition("/")[2] for address in sources)
    return (
        f"The gene sets {names} could not be downloaded ({causes}), so they were not tested. "
        "Every other result is complete, and the next run tries again. To use local files instead, get "
        f"{' and '.join(sources)} on any machine, and list them in place of the names: `gene_sets: [{files}]`."
    )
