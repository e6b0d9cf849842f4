"""Peptides mapped to their modified sites and summed by site (Berg et al. 2019, "Data pre-processing")."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, Ints
from pepweave.errors import InputError, quoted
from pepweave.io.readers.export import RATIOS, Export, ReadOptions
from pepweave.io.readers.fasta import Sequences, read_fasta
from pepweave.io.readers.site_mapping import NO_PEPTIDE, NO_PROTEIN, REASONS, UNREADABLE, SiteRule, map_peptides
from pepweave.matrix import Message, Removal

SUMMED = "summed with others of the same site"
_MISMATCHES = {UNREADABLE: "modified", NO_PROTEIN: "protein", NO_PEPTIDE: "peptide"}  # and the column that shows each


def sum_by_site(export: Export, options: ReadOptions) -> Export:
    """A feature `accession--positions` for each set of sites, or the export as it is if `sites` is not set."""
    if not options.sites:
        return export
    rule = _rule(options, export)
    sequences = read_fasta(str(options.fasta), encoding=options.encoding)
    found = map_peptides(export.features, rule, sequences)
    _check_mapping(found, rule, sequences, export)
    removals, kept = list(export.removals), len(found)
    for reason in REASONS:
        removed = int((found["reason"] == reason).sum())
        kept -= removed
        removals.append(Removal("read", reason, removed, kept))
    summed = _summed(export, found[found["reason"] == ""])
    count = len(summed.features)
    removals.append(Removal("read", SUMMED, kept - count, count))
    note = Message("info", f"{kept:,} of {len(found):,} peptide forms were summed into {count:,} sites.")
    messages = (*export.messages, note, *_warnings(found, rule, export))
    return replace(summed, removals=tuple(removals), messages=messages)


def _rule(options: ReadOptions, export: Export) -> SiteRule:
    settings = options.sites or {}
    residues = re.sub(r"[\s,/]", "", settings.get("residues") or "").upper()
    marking, blocking = settings.get("with"), settings.get("without")
    if not re.fullmatch("[A-Z]+", residues):
        raise InputError('`sites` needs `residues` as one-letter codes of amino acids, such as "STY".')
    if bool(marking) == bool(blocking):
        raise InputError("`sites` needs either `with` (a modification) or `without` (a blocking group). Give one.")
    if not options.fasta:
        raise InputError("`sites` needs protein sequences. Set `fasta` to the file that was searched.")
    if not {"peptide", "modified"} <= set(export.features):
        problem = "this table does not tell where its peptides are modified. Use one that does, or remove `sites`."
        raise InputError(problem, file=export.path)
    min_probability = options.min_localization if options.identifications == "confident" else 0.0
    return SiteRule(residues, str(marking or blocking), bool(marking), min_probability)


def _check_mapping(found: pd.DataFrame, rule: SiteRule, sequences: Sequences, export: Export) -> None:
    reasons = found["reason"]
    if (reasons == UNREADABLE).any() and not rule.was_seen and not rule.other_labels:
        problem = f"the modifications are in no known spelling: {_examples(export, found, UNREADABLE)}. Remove `sites`."
    elif not rule.was_seen:
        written = quoted(label for label, _ in rule.other_labels.most_common()) or "none"
        problem = (
            f'no peptide has "{rule.modification}" on {" or ".join(rule.residues)}, so the sites cannot be told. '
            f"The export's modifications are: {written}. Correct `sites`, or search with it as a variable "
            "modification: engines often do not write fixed ones."
        )
    elif (reasons == "").any():
        return
    elif (reasons == NO_PROTEIN).any():
        problem = (
            f"no site could be mapped. The export has proteins such as {_examples(export, found, NO_PROTEIN)}, and "
            f"{sequences.path} has {quoted(sequences.names[:3])}. Set `fasta` to the file that was searched."
        )
    else:
        counts = ", ".join(f"{reason}: {count:,}" for reason, count in reasons.value_counts().items())
        problem = f"no site could be mapped ({counts}). Check `sites`, and that `fasta` is the file that was searched."
    raise InputError(problem, file=export.path)


def _examples(export: Export, found: pd.DataFrame, reason: str) -> str:
    cells = export.features[_MISMATCHES[reason]].fillna("")
    return quoted(sorted(set(cells[(found["reason"] == reason).to_numpy()]))[:3])


def _warnings(found: pd.DataFrame, rule: SiteRule, export: Export) -> list[Message]:
    texts = [
        f"{count:,} peptide forms were dropped for this reason: {reason}, such as {_examples(export, found, reason)}."
        for reason in _MISMATCHES
        if (count := int((found["reason"] == reason).sum()))
    ]
    if rule.labels_on_sites and not rule.marks_site:
        labels = quoted(sorted(rule.labels_on_sites))
        texts.append(f'Residues that carry {labels} count as sites, since they lack "{rule.modification}".')
    return [Message("warning", text) for text in texts]


def _summed(export: Export, found: pd.DataFrame) -> Export:
    rows = found.index.to_numpy()
    names = found["accession"] + "--" + found["positions"]
    codes = pd.factorize(names)[0]
    values = export.values[rows]
    sums = np.log2(pd.DataFrame(np.exp2(values)).groupby(codes).sum(min_count=1).to_numpy())
    is_ratio = export.columns["channel"].isin(RATIOS).to_numpy()
    sums[:, is_ratio] = _medians(values[:, is_ratio], codes)  # ratios do not add up
    features = export.features.reset_index(drop=True).iloc[rows]
    described = _representatives(features, values, codes).assign(feature=names, protein=found["accession"])
    described = described.assign(site=found["site"]).drop(columns=["score", "modified"], errors="ignore")
    if "shared" in features:
        described["shared"] = features["shared"].groupby(codes).any().to_numpy()
    layers = {name: _medians(layer[rows], codes) for name, layer in export.layers.items()}
    return replace(export, features=described.reset_index(drop=True), values=sums, layers=layers)


def _medians(values: Floats, codes: Ints) -> Floats:
    return pd.DataFrame(values).groupby(codes).median().to_numpy(dtype=float, copy=True)


def _representatives(features: pd.DataFrame, values: Floats, codes: Ints) -> pd.DataFrame:
    """For each site its peptide with the highest score, as in the paper, and else its most intense one."""
    order = features[["feature", "protein"]].assign(
        site=codes, score=-features.get("score", 0), intensity=-np.fmax.reduce(values, axis=1)
    )
    best = order.sort_values(["site", "score", "intensity", "feature", "protein"]).drop_duplicates("site")
    return features.loc[best.index]
