"""The features of several exports as one table. Separate searches group the same peptides in different ways."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from pepweave.arrays import Ints
from pepweave.errors import quoted
from pepweave.io.sheets.protein_groups import Group, Level, Pair, common_names, related_pairs
from pepweave.matrix import Message

_SEQUENCE = r"[A-Z]{6}"
_AGREEING = 0.8  # other names are taken to mean the same in all files if this share of them keep their protein
_SEARCH_TOGETHER = "Searching all runs together avoids this."


@dataclass(frozen=True, eq=False)
class Union:
    features: pd.DataFrame
    homes: Sequence[Ints | slice]  # where each export's rows are among the features
    messages: tuple[Message, ...] = ()


def unite_features(tables: Sequence[pd.DataFrame]) -> Union:
    """Join the exports' tables of features, so that a feature has one row and one protein however it was grouped."""
    if len(tables) == 1:
        return Union(tables[0], [slice(None)])
    stacked = pd.concat(tables, ignore_index=True)
    sizes = [len(table) for table in tables]
    rows = stacked[["feature", "protein"]].assign(file=np.repeat(np.arange(len(tables)), sizes))
    level = _level(stacked)
    groups = _groups(rows)
    disputed, unclear = _disputed(rows, stacked.get("peptide")) if level == "peptide" else (rows[:0], rows[:0])
    names = common_names(groups, level, _common_features(disputed))
    by_group = rows["protein"].map(names | {"": ""}).astype("str")
    proteins = by_group.copy()
    if len(disputed):
        proteins[disputed.index] = _chosen_groups(disputed, groups).map(names)
    regrouped = proteins != rows["protein"]
    joined = stacked.assign(protein=proteins)
    if level != "peptide" and regrouped.any():  # these features' names begin with their group's
        renamed = zip(*_named(rows[regrouped]), proteins[regrouped], strict=True)
        joined.loc[regrouped, "feature"] = [new + feature.removeprefix(old) for feature, old, new in renamed]
    elif (shared := _also_of_another(rows["protein"], proteins, groups)).any():
        joined["shared"] = shared | (stacked["shared"].eq(True) if "shared" in stacked else False)
    homes = joined.groupby(["feature", "protein"], sort=False).ngroup().to_numpy()
    moved = rows["feature"][(proteins != by_group) & (by_group != "")]
    messages = (
        *_on_groups(groups, names, level),
        *_on_features(moved, _left_apart(unclear, homes)),
    )
    order = np.argsort(regrouped.to_numpy(), kind="stable")  # the gene comes from a row whose group gave the name
    return Union(_described(joined.iloc[order], homes[order]), np.split(homes, np.cumsum(sizes)[:-1]), messages)


def _named(rows: pd.DataFrame) -> tuple[list[str], list[str]]:
    return rows["feature"].tolist(), rows["protein"].tolist()


def _level(stacked: pd.DataFrame) -> Level:
    features, proteins = stacked["feature"], stacked["protein"]
    if (features.str.replace(r"#\d+$", "", regex=True) == proteins)[proteins != ""].all():
        return "protein"
    if "site" in stacked and all(map(str.startswith, *_named(stacked))):
        return "site"
    return "peptide"


def _groups(rows: pd.DataFrame) -> dict[str, Group]:
    counts = rows[rows["protein"] != ""].groupby(["protein", "file"]).size().reset_index(name="features")
    found: dict[str, dict[int, int]] = {}
    for name, file, features in zip(*(counts[column].tolist() for column in counts), strict=True):
        found.setdefault(name, {})[file] = features
    return {name: Group.of(name, by_file, max(by_file.values())) for name, by_file in found.items()}


def _disputed(rows: pd.DataFrame, peptides: pd.Series | None) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of features that have several groups: those that are surely one feature, and those that may not be.

    A sequence means the same in every file. A row's number does not, nor does a name that a file uses twice.
    """
    codes = pd.Series(pd.factorize(rows["feature"])[0])
    several = pd.Series(pd.factorize(rows["protein"])[0]).groupby(codes).transform("nunique") > 1
    files = rows["file"].groupby(codes)
    once = files.transform("nunique") == files.transform("size")
    differing, first = rows[several], ~codes.duplicated()
    is_sequence = differing["feature"].str.contains(_SEQUENCE)
    if peptides is not None:
        is_sequence |= peptides[several].fillna("") != ""
    related = _keeps_a_protein(differing)
    compared = (first & once & (files.transform("size") > 1)).sum()
    names_agree = ((first & once)[several] & ~related).sum() <= (1 - _AGREEING) * compared
    is_name = ~differing["feature"].str.fullmatch(r"\d+") & bool(names_agree)
    sure = once[several] & (is_sequence | related | is_name)
    return differing[sure], differing[~sure & (is_sequence | once[several])]


def _keeps_a_protein(rows: pd.DataFrame) -> pd.Series:
    """For each row, whether all groups of its feature have a protein in common."""
    entries = {name: Group.of(name, (), 0).entries for name in rows["protein"].unique().tolist()}
    listed = _groups_by_feature(rows)
    kept = {feature: bool(frozenset.intersection(*(entries[name] for name in listed[feature]))) for feature in listed}
    return rows["feature"].map(kept).astype(bool)


def _groups_by_feature(rows: pd.DataFrame) -> dict[str, list[str]]:
    listed: dict[str, list[str]] = {}
    for feature, name in zip(*_named(rows[rows["protein"] != ""].drop_duplicates(["feature", "protein"])), strict=True):
        listed.setdefault(feature, []).append(name)
    return listed


def _common_features(disputed: pd.DataFrame) -> Counter[Pair]:
    return Counter(pair for names in _groups_by_feature(disputed).values() for pair in combinations(sorted(names), 2))


def _chosen_groups(disputed: pd.DataFrame, groups: Mapping[str, Group]) -> pd.Series:
    """For each row, the group that most files give its feature; then the narrowest, then the one with most features."""
    votes = disputed[disputed["protein"] != ""].groupby(["feature", "protein"]).size().reset_index(name="files")
    votes["members"] = [len(groups[name].members) for name in votes["protein"].tolist()]
    votes["features"] = [groups[name].features for name in votes["protein"].tolist()]
    votes = votes.sort_values(["files", "members", "features", "protein"], ascending=[False, True, False, True])
    return disputed["feature"].map(votes.drop_duplicates("feature").set_index("feature")["protein"])


def _also_of_another(listed: pd.Series, proteins: pd.Series, groups: Mapping[str, Group]) -> pd.Series:
    """The rows that were listed under a protein which stays a group of its own, and now count for another."""
    changed = (listed != proteins) & (listed != "")
    remaining = {member for name in proteins.unique() if name for member in groups[name].members}
    shared = pd.Series(False, index=listed.index)
    shared[changed] = np.array(
        [
            any(member in remaining and member not in groups[new].members for member in groups[old].members)
            for old, new in zip(listed[changed].tolist(), proteins[changed].tolist(), strict=True)
        ],
        dtype=bool,
    )
    return shared


def _left_apart(unclear: pd.DataFrame, homes: Ints) -> pd.Series:
    """The features with a row that lacks one of the files which have that feature."""
    of_row = unclear.groupby(homes[unclear.index])["file"].transform("size")
    return unclear["feature"][of_row < unclear.groupby("feature")["file"].transform("nunique")]


def _described(rows: pd.DataFrame, homes: Ints) -> pd.DataFrame:
    features = rows.replace({"gene": {"": None}}).groupby(homes).first()
    features = features.fillna(dict.fromkeys(features.select_dtypes("str").columns.union(["gene"]), ""))
    if "shared" in features:
        features["shared"] = rows["shared"].eq(True).groupby(homes).any()
    if "n_peptides" in features:
        features["n_peptides"] = rows["n_peptides"].groupby(homes).max()
    return features.astype({"gene": "str"})


def _on_groups(groups: Mapping[str, Group], names: Mapping[str, str], level: Level) -> Iterator[Message]:
    renamed = sorted((old, new) for old, new in names.items() if old != new)
    respelled = [(old, new) for old, new in renamed if set(groups[old].members) == set(groups[new].members)]
    if respelled:
        text = f"The files spell some protein groups differently ({len(respelled):,}). They were joined: "
        yield Message("info", f"{text}{_examples(respelled, 'as')}.")
    if changed := sorted(set(renamed) - set(respelled)):
        text = f"The files give some protein groups other members ({len(changed):,}). They were joined: "
        text += f"{_examples(changed, 'as')}."
        if level == "protein":
            text += " Their quantities may rest on different peptides in each file, so check any that are hits."
        yield Message("warning" if level == "protein" else "info", text)
    if level != "peptide" and (apart := _groups_apart(groups, names)):
        yield Message(
            "warning",
            f"Some protein groups overlap, but cannot be matched between the files ({len(apart):,} pairs): "
            f"{_examples(apart, 'and')}. Their gaps may come from the grouping, and look like changes. "
            f"{_SEARCH_TOGETHER} So does giving the tables of peptides.",
        )


def _groups_apart(groups: Mapping[str, Group], names: Mapping[str, str]) -> list[Pair]:
    """Related groups that stay apart, of which one may stand for the other in some file."""
    files: dict[str, set[int]] = {}
    for old, new in names.items():
        files.setdefault(new, set()).update(groups[old].files)
    pairs = {(min(names[a], names[b]), max(names[a], names[b])) for a, b in related_pairs(groups)}
    return sorted((a, b) for a, b in pairs if files[a] != files[b])


def _on_features(moved: pd.Series, apart: pd.Series) -> Iterator[Message]:
    if len(moved):
        yield Message(
            "info",
            f"The files assign some features to different proteins ({moved.nunique():,}), such as "
            f"{quoted(sorted(set(moved))[:3])}. Each counts for the protein that most files give it, or else for the "
            "narrower or better covered one.",
        )
    if len(apart):
        yield Message(
            "warning",
            f"Some features have different proteins in the files and could not be joined ({apart.nunique():,}), such "
            f"as {quoted(sorted(set(apart))[:3])}. Their gaps may look like changes. Name each feature by its "
            f"sequence, and list it once in a file. {_SEARCH_TOGETHER}",
        )


def _examples(pairs: Sequence[Pair], word: str, most: int = 5) -> str:
    shown = ", ".join(f'"{first}" {word} "{second}"' for first, second in pairs[:most])
    return shown + (f" and {len(pairs) - most:,} more" if len(pairs) > most else "")
