"""Whether each bait's own protein came down, which is the first sign that a pull-down worked."""

import re
from collections.abc import Iterator, Mapping

import pandas as pd

from pepweave.errors import quoted
from pepweave.matrix import Message
from pepweave.protein_names import Names

# Words of a condition's name that are not its bait, though a search may list the tag or a gene of that name.
_NOT_BAITS = {
    *("gfp", "egfp", "yfp", "rfp", "mcherry", "flag", "ha", "myc", "v5", "his", "gst", "mbp", "tap", "strep", "halo"),
    *("bira", "bioid", "bioid2", "turboid", "miniturbo", "apex", "apex2", "ip", "ap", "wt", "ko", "mut"),
}


def find_baits(features: pd.DataFrame, named: Mapping[str, str]) -> dict[str, set[str]]:
    """Each bait's entries of `protein`, by its name in the column `bait`, or else by its condition's name."""
    names = Names(features)
    return {bait: _proteins_named(given or bait, names) for bait, given in named.items()}


def _proteins_named(name: str, names: Names) -> set[str]:
    """Those of the whole name, or else of the one word in it that names a protein, as in `GFP-TP53_wt`."""
    for separators in (r";", r"[\s_;:/+]", r"[\s_;:/+.()-]"):
        words = {word.strip() for word in re.split(separators, name.casefold())}
        known = list(filter(None, map(names.find_all, words if separators == ";" else words - _NOT_BAITS)))
        if known:
            return set().union(*known) if len(known) == 1 or separators == ";" else set()
    return set()


def bait_table(interactors: pd.DataFrame, found: Mapping[str, set[str]]) -> pd.DataFrame:
    """The rows of `baits.tsv`: each bait's count of interactors, and the best result of its own protein."""
    table = pd.DataFrame({"bait": list(found)})
    own = interactors[interactors["is_bait"]].drop_duplicates("bait")
    table = table.merge(own[["bait", "protein", "gene", "log2_fc", "q_value", "rank", "significant"]], how="left")
    identified = table["bait"].map(lambda bait: bool(found[bait]))
    status = pd.Series("not identified", table.index).mask(identified, "not recovered")
    calls = interactors.loc[interactors["significant"] & ~interactors["is_bait"], "bait"].value_counts()
    table.insert(1, "status", status.mask(table.pop("significant").eq(True), "recovered"))
    table.insert(2, "n_interactors", calls.reindex(table["bait"], fill_value=0).to_numpy())
    return table.fillna({"protein": "", "gene": ""}).astype({"rank": "Int64"})


def recovery_messages(baits: pd.DataFrame, named: Mapping[str, str]) -> Iterator[Message]:
    status = dict(zip(baits["bait"], baits["status"], strict=True))
    if failed := [bait for bait in status if status[bait] == "not recovered"]:
        yield Message(
            "warning",
            f"The bait itself was not recovered in {quoted(failed)}: its own protein is not significantly enriched "
            "over the control. The pull-down may have failed, or samples may be mislabelled. See baits.tsv before you "
            "trust its interactors.",
        )
    unknown = [bait for bait in status if status[bait] == "not identified"]
    # Where the names are plainly meant as proteins, one that the data lack is a bait that was never detected.
    absent = [bait for bait in unknown if len(unknown) < len(status) / 2 or named[bait] not in ("", bait)]
    if absent:
        yield Message(
            "warning",
            f"No protein in the data is named like the bait of {quoted(absent)}, so it may not have been recovered. If "
            "it only goes by another name, put its gene or accession in a column `bait` of the sample sheet.",
        )
    if unchecked := [bait for bait in unknown if bait not in absent]:
        yield Message(
            "info",
            f"The recovery of the bait could not be checked for {quoted(unchecked)}, since no protein in the data has "
            "that name. If the bait is a protein, put its gene or accession in a column `bait` of the sample sheet.",
        )
