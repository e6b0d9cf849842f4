"""When two spellings name the same run, file or channel."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import takewhile
from operator import eq

from pepweave.errors import InputError, quoted
from pepweave.io.readers.run_names import EXTENSIONS, path_parts, stem, without_extension
from pepweave.io.tables.headers import header_key, signs_agree

_CHANNEL_PREFIX = re.compile(r"^(tmtpro|tmt|itraq|silac|channel|x)[\s._-]*(\d+\s*-?plex[\s._-]*)?")
_ONLY_TAG_OF_ITS_MASS = {"126c": "126", "131n": "131", "134n": "134", "135n": "135"}


def channel_key(name: str) -> str:
    """A key for a channel that is the same for `127N`, `TMT127N` and `X127_N`."""
    name = re.sub(r"(?i)^(silac \w+) [KR]:.*", r"\1", name)  # as SDRF names the isotopes
    bare = re.sub(r"[\s_-]", "", _CHANNEL_PREFIX.sub("", name.casefold()))
    return _ONLY_TAG_OF_ITS_MASS.get(bare, bare)


def _shared_parts(name: str, other: str) -> int:
    """How many parts of two paths agree, from the end."""
    ours, theirs = (path_parts(each.casefold())[::-1] for each in (name, other))
    return sum(1 for _ in takewhile(bool, map(eq, ours, theirs)))


def _in_likest_folder(name: str, found: list[str]) -> list[str]:
    """Of runs with one name, those whose folders agree best with its own. The study may have moved to another disk."""
    most = max(_shared_parts(name, each) for each in found)
    return [each for each in found if _shared_parts(name, each) == most] if most > 1 else found


class Names:
    """Finds a name among others, by ever looser spellings. The first spelling that fits must fit only one."""

    _SPELLINGS: Sequence[Callable[[str], str]] = (
        str,
        without_extension,
        lambda name: without_extension(name).casefold(),
        lambda name: header_key(without_extension(name)),
    )

    def __init__(self, names: Iterable[str]) -> None:
        self.names = [name for name in dict.fromkeys(names) if name]
        self._whole = [self._index(spell) for spell in self._SPELLINGS]
        self._stems = [self._index(spell, stem) for spell in self._SPELLINGS]

    def find(self, name: str) -> str | None:
        for spell, whole, stems in zip(self._SPELLINGS, self._whole, self._stems, strict=True):
            # A file may have moved to another folder, but a name such as "wt/1" is not "ko/1".
            alike = whole.get(spell(name)) or stems.get(spell(name))
            if not alike:
                alike = (stems if EXTENSIONS.search(name) else whole).get(spell(stem(name)), [])
            found = [each for each in alike if signs_agree(stem(name), stem(each))]
            if len(found) > 1:
                found = _in_likest_folder(name, found)
            if len(found) > 1:
                raise InputError(f'"{name}" could be any of {quoted(found)}. Write it in full.')
            if found:
                return found[0]
        ending = [
            each for each in self._stems[0].get(stem(name), []) if _shared_parts(name, each) == len(path_parts(name))
        ]
        return ending[0] if len(ending) == 1 else None

    def _index(self, spell: Callable[[str], str], cut: Callable[[str], str] = str) -> dict[str, list[str]]:
        index: dict[str, list[str]] = {}
        for name in self.names:
            index.setdefault(spell(cut(name)), []).append(name)
        return index
