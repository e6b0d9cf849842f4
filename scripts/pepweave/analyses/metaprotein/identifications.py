"""Which features of two tables were identified as the same thing, and which as different things."""

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats, Ints

_SERIES = 10  # so many names that differ only in a last number are a numbering


def identities(model: pd.DataFrame, new: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """For each table `key` (what was identified, or ""), `protein`, and `mz`, `rt` and `charge` (NaN if unknown).

    A row number identifies nothing, unless every number that both tables have goes with the same protein in both.
    """
    one, other = _described(model), _described(new)
    numbered = [each[each["numbered"] & (each["protein"] != "")] for each in (one, other)]
    both = numbered[0].merge(numbered[1], on="name")
    if len(both) and (both["protein_x"] == both["protein_y"]).all():
        for each in (one, other):
            each["key"] = each["key"].mask(each["key"] == "", each["name"])
    for each in (one, other):
        each["key"] = each["key"].mask(each["protein"] == "", "")
    return one, other


def shared_identifications(model: pd.DataFrame, new: pd.DataFrame, *, max_ppm: float) -> tuple[Ints, Ints]:
    """The rows in both tables of `identities` that agree in identification, protein, charge and m/z, one to one."""
    named = [each.loc[each["key"] != "", ["key"]].reset_index() for each in (model, new)]
    rows, others = named[0].merge(named[1], on="key")[["index_x", "index_y"]].to_numpy(np.intp).T
    one, other = model.iloc[rows], new.iloc[others]
    agree = _share_a_protein(one, other) & ~(np.abs(one["charge"].to_numpy() - other["charge"].to_numpy()) > 0)
    agree &= ~(np.abs(ppm(one["mz"].to_numpy(), other["mz"].to_numpy())) > max_ppm)
    rows, others = rows[agree], others[agree]
    alone = (np.bincount(rows)[rows] == 1) & (np.bincount(others)[others] == 1)
    return rows[alone], others[alone]


def contradict(one: pd.DataFrame, other: pd.DataFrame) -> Bools:
    """Row by row: whether the two were identified as different things."""
    keys, proteins = (np.array([one[name].to_numpy(), other[name].to_numpy()]) for name in ("key", "protein"))
    return np.where(
        (keys != "").all(axis=0), keys[0] != keys[1], (proteins != "").all(0) & ~_share_a_protein(one, other)
    )


def ppm(mz: Floats, other: Floats) -> Floats:
    return 1e6 * np.log(other / mz)


def _share_a_protein(one: pd.DataFrame, other: pd.DataFrame) -> Bools:
    """Whether two protein groups have a member in common. Two searches seldom list a group's proteins alike."""
    pairs = zip(one["protein"].tolist(), other["protein"].tolist(), strict=True)
    return np.array([not set(first.split(";")).isdisjoint(second.split(";")) for first, second in pairs], dtype=bool)


def _described(features: pd.DataFrame) -> pd.DataFrame:
    features = features.reset_index(drop=True)
    text = features.reindex(columns=["feature", "protein", "peptide", "modified"]).astype("str").fillna("")
    table = features.reindex(columns=["mz", "rt", "charge"]).apply(pd.to_numeric, errors="coerce").astype(float)
    table = table.where(np.isfinite(table))
    table[["mz", "charge"]] = table[["mz", "charge"]].where(table[["mz", "charge"]] > 0)
    name, protein = text["feature"], text["protein"].str.strip()
    stem = name.str.replace(r"\d+$", "", regex=True)
    numbered = (~name.str.contains("[A-Za-z]") | (stem.groupby(stem).transform("size") >= _SERIES)) & (name != protein)
    sequence = text["modified"].mask(text["modified"] == "", text["peptide"])
    precursor = (sequence + "/" + table["charge"].astype("str").fillna("")).mask(sequence == "", "")
    return table.assign(name=name, protein=protein, numbered=numbered, key=name.mask(numbered, precursor))
