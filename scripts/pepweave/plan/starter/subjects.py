"""Whether a drafted sheet has several samples of one subject."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

_WORDS = "patient|subject|donor|individual|participant|volunteer|animal|mouse|rat|pair"
_SUBJECT = re.compile(rf"(?<![^\W_])(?:(?P<word>{_WORDS})[ _.-]?|pat|pt|p)\d+(?![^\W_])", re.IGNORECASE)
_REPLICATE_MARK = re.compile(r"(?:^|[ _.-]+)(?:r|rep|replicate|run|tr)?[ _.-]?\d+$", re.IGNORECASE)


def guess_subjects(names: Sequence[str]) -> tuple[list[str], list[str]] | None:
    """The subjects and the conditions in names such as `patient3_before`, if subjects and conditions both recur."""
    found = [match for name in names if (match := _SUBJECT.search(name))]
    if len(found) < len(names):
        return None
    subjects = [match[0].casefold() for match in found]
    parts = ((match.string[: match.start()], match.string[match.end() :]) for match in found)
    rests = ["_".join(filter(None, (part.strip(" _.-") for part in each))) for each in parts]
    unmarked = [_REPLICATE_MARK.sub("", rest) for rest in rests]
    if len(set(unmarked)) > 1:
        if unmarked != rests and not all(match["word"] for match in found):
            return None  # with replicates of its own, "P3" is more likely a day or a passage
        rests = unmarked
    elif not all(unmarked) or re.search(r"(rep|replicate|run|\b[rs])[ _.-]?\d+$", rests[0], re.IGNORECASE):
        return None
    sizes = Counter(rests)
    recur = all(rests) and len(sizes) > 1 and min(sizes.values()) > 1
    return (subjects, rests) if recur and ties_samples(subjects, rests) else None


def ties_samples(subjects: Sequence[str], conditions: Sequence[str]) -> bool:
    """Whether the subjects recur, and a variance between them could be told from the conditions and from noise."""
    groups, own = (pd.get_dummies(list(each)).to_numpy(float) for each in (conditions, subjects))
    return bool(groups.shape[1] < np.linalg.matrix_rank(np.hstack([groups, own])) < len(subjects))
