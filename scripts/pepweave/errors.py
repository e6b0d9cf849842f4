"""The error for input that a user can mend."""

from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path


class InputError(Exception):
    """Bad input. It is shown as one message and no traceback, so `problem` gives the cause and then the remedy."""

    def __init__(self, problem: str, *, file: str | Path | None = None, place: str | None = None) -> None:
        super().__init__(problem)
        self.problem = problem
        self.file = file
        self.place = place

    def __str__(self) -> str:
        where = ", ".join(str(part) for part in (self.file, self.place) if part)
        return f"{where}: {self.problem}" if where else self.problem

    def located(self, *, file: str | Path | None = None, place: str | None = None) -> "InputError":
        """This error with the file and place filled in, for callers that know more than the code that raised it."""
        return InputError(self.problem, file=self.file or file, place=self.place or (None if self.file else place))


def quoted(names: Iterable[object], *, most: int = 12) -> str:
    """Names in quotes, cut short when there are many."""
    shown = [f'"{name}"' for name in names]
    rest = f" and {len(shown) - most} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + rest


def suggest(name: object, valid: Iterable[str]) -> str:
    """A sentence that gives the nearest valid name, or the valid ones when none is near."""
    by_folded = {option.casefold(): option for option in valid}
    if nearest := get_close_matches(str(name).casefold(), by_folded, n=1, cutoff=0.5):
        return f'The closest is "{by_folded[nearest[0]]}".'
    return f"Choose from {quoted(by_folded.values())}." if by_folded else "There is none to choose from."
