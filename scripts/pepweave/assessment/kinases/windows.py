"""The residues around a site, which name it where two tables number a protein differently."""

import re

import numpy as np
import pandas as pd

from pepweave.arrays import Ints
from pepweave.io.readers.fasta import Sequences

FLANK = 7
WIDTH = 2 * FLANK + 1
_BEYOND = "_"  # the protein's end, or what the table tells


def with_windows(sites: pd.DataFrame, sequences: Sequences | None) -> pd.DataFrame:
    """Give each site a `window` of `WIDTH` letters, or "". The FASTA fills in missing windows and residues."""
    cells = (sites[name].tolist() for name in ("window", "residue", "position"))
    windows = list(map(_centred, *cells))
    if sequences:
        known = {protein: sequences.get(protein) or "" for protein in sites["protein"].unique()}
        places = zip(windows, sites["protein"], sites["residue"], sites["position"], strict=True)
        windows = [own or _cut(known[protein], position - 1, residue) for own, protein, residue, position in places]
    window = pd.Series(windows, index=sites.index, dtype="str")
    return sites.assign(window=window, residue=sites["residue"].where(window == "", window.str[FLANK : FLANK + 1]))


def differences(first: pd.Series, second: pd.Series) -> Ints:
    """At how many places each pair of windows differs, of those where both have a residue."""
    one, other = (np.array(each.tolist(), f"U{WIDTH}").view("U1").reshape(-1, WIDTH) for each in (first, second))
    return ((one != other) & ~np.isin(one, ["", _BEYOND]) & ~np.isin(other, ["", _BEYOND])).sum(axis=1)


def _centred(window: str, residue: str, position: int) -> str:
    window = window.partition(";")[0]  # MaxQuant lists one for each protein
    if not re.fullmatch(r"[A-Za-z_*.-]{8,}", window):
        return ""
    # A window that the protein's start or end cuts short has its site off the middle.
    middle = [len(window) // 2] * (len(window) % 2)
    short = [min(position - 1, FLANK)] * (len(window) < WIDTH)
    marked = [at for at, letter in enumerate(window) if letter.islower()]
    centres = [*middle, *short] if len(marked) != 1 else [*marked, *middle]
    letters = re.sub(r"[*.X-]", _BEYOND, window.upper())
    return next(filter(None, (_cut(letters, centre, residue) for centre in centres)), "")


def _cut(sequence: str, centre: int, residue: str) -> str:
    if centre >= len(sequence) or residue not in ("", sequence[centre]):
        return ""
    before = sequence[max(centre - FLANK, 0) : centre].rjust(FLANK, _BEYOND)
    return (before + sequence[centre : centre + FLANK + 1]).ljust(WIDTH, _BEYOND)
