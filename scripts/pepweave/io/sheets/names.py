"""When two spellings name the same run, file or channel."""

import re
from collections.abc import Callable, Iterable, Sequence

from pepweave.errors import InputError, quoted
from pepweave.io.readers.run_names import EXTENSIONS, stem, without_extension
from pepweave.io.tables.headers import header_key, signs_agree

_CHANNEL_PREFIX = re.compile(r"^(tmtpro|tmt|itraq|silac|channel|x)[\s._-]*(\d+\s*-?plex[\s._-]*)?")
_ONLY_TAG_OF_ITS_MASS = {"126c": "126", "131n": "131", "134n": "134", "135n": "135"}


def channel_key(name: str) -> str:
    """A key for a channel that is the same for `127N`, `TMT127N` and `X127_N`."""
    name = re.sub(r"(?i)^(silac \w+) [KR]:.*", r"\1", name)  # as SDRF names the isotopes
    bare = re.sub(r"[\s_-]", "", _CHANNEL_PREFIX.sub("", name.casefold()))
    return _ONLY_TAG_OF_ITS_MASS.get(bare, bare)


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
                raise InputError(f'"{name}" could be any of {quoted(found)}. Write it in full.')
            if found:
                return found[0]
        return None

    def _index(self, spell: Callable[[str], str], cut: Callable[[str], str] = str) -> dict[str, list[str]]:
        index: dict[str, list[str]] = {}
        for name in self.names:
            index.setdefault(spell(cut(name)), []).append(name)
        return index
