"""Which residues of its protein a peptide shows to be sites."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import pandas as pd

from pepweave.io.readers.fasta import Sequences, peptide_starts
from pepweave.io.readers.modifications import Unreadable, is_same, parse_modifications

UNREADABLE = "modifications that could not be read"
NO_SITE = "peptide with no site"
UNPLACED = "site not localized"
NO_PROTEIN = "protein not in the FASTA"
NO_PEPTIDE = "peptide not in its protein's sequence"
SEVERAL_PLACES = "peptide at several places in its protein"
REASONS = (UNREADABLE, NO_SITE, UNPLACED, NO_PROTEIN, NO_PEPTIDE, SEVERAL_PLACES)  # in the order of their tests


class _Found(NamedTuple):
    reason: str = ""  # why there is no site
    accession: str = ""
    positions: str = ""
    site: str = ""


@dataclass
class SiteRule:
    """What makes a residue a site, and what was met while applying that."""

    residues: str
    modification: str
    marks_site: bool  # false for a blocking group
    min_probability: float
    was_seen: bool = False
    other_labels: Counter[str] = field(default_factory=Counter)
    labels_on_sites: Counter[str] = field(default_factory=Counter)

    def sites_in(self, peptide: str, modified: str) -> list[int] | str:
        """Positions in the peptide, from 1, or the reason why there are none."""
        try:
            modifications = parse_modifications(peptide, modified)
        except Unreadable:
            return UNREADABLE
        candidates = {position for position, residue in enumerate(peptide, 1) if residue in self.residues}
        ours, others = [], []
        for each in modifications:
            residue = peptide[each.position - 1 : each.position] if each.position else ""
            if not is_same(self.modification, each.label, residue):
                others.append(each)
            elif each.position is None or each.position in candidates:
                ours.append(each)
        self.was_seen |= bool(ours) and bool(candidates)
        self.other_labels.update(each.label for each in others)
        if candidates and any(each.position is None or each.probability < self.min_probability for each in ours):
            return UNPLACED
        carrying = {each.position for each in ours}
        sites = sorted(position for position in candidates if (position in carrying) == self.marks_site)
        self.labels_on_sites.update(each.label for each in others if each.position in sites)
        return sites or NO_SITE


def map_peptides(features: pd.DataFrame, rule: SiteRule, sequences: Sequences) -> pd.DataFrame:
    """For each feature its `accession`, `positions` and `site`, or else one of REASONS as its `reason`."""

    @cache  # charge states and spectra repeat a peptide
    def locate(group: str, peptide: str, modified: str) -> _Found:
        sites = rule.sites_in(peptide, modified)
        return _Found(sites) if isinstance(sites, str) else _in_protein(group, peptide, sites, sequences)

    cells = (features[name].fillna("").tolist() for name in ("protein", "peptide", "modified"))
    return pd.DataFrame(list(map(locate, *cells)), columns=list(_Found._fields))


def _in_protein(group: str, peptide: str, sites: list[int], sequences: Sequences) -> _Found:
    """The sites as numbered in the first member of the group that holds the peptide."""
    reason = NO_PROTEIN
    for accession in map(str.strip, group.split(";")):
        if (sequence := sequences.get(accession)) is None:
            continue
        starts = peptide_starts(peptide, sequence)
        if len(starts) > 1:
            return _Found(SEVERAL_PLACES)
        if starts:
            positions = [starts[0] + site for site in sites]
            site = ";".join(f"{sequence[position - 1]}{position}" for position in positions)
            return _Found("", accession, "-".join(map(str, positions)), site)
        reason = NO_PEPTIDE
    return _Found(reason)
