"""A list of proteins that are known to change."""

from pathlib import Path

from pepweave.errors import InputError
from pepweave.io.tables import NoHeader, header_key, open_table, text_lines

_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False, "": False}


def read_protein_list(path: str | Path) -> list[str]:
    """Read a list of proteins.

    One name on each line, or a table's column `protein`, kept where a column `changed` is true.
    """
    try:
        table = open_table(path, is_header=lambda cells: "protein" in map(header_key, cells))
    except NoHeader:
        return [line.strip() for line in text_lines(path) if line.strip()]
    protein, changed = table.find("protein"), table.find("changed")
    assert protein is not None
    cells = table.read(text=[protein] if changed is None else [protein, changed])
    names = cells.text[protein].to_pylist()
    flags = ["true"] * len(names) if changed is None else cells.text[changed].to_pylist()
    for row, flag in enumerate(flags):
        if flag.casefold() not in _FLAGS:
            raise InputError(f'`changed` is "{flag}". Write true or false.', file=path, place=cells.place(row))
    return [name for name, flag in zip(names, flags, strict=True) if name and _FLAGS[flag.casefold()]]
