"""An entry of the table of steps: the function that does a rule's work, and how its result is stored."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Form:
    """How a result becomes a file and comes back. Functions are named as `lazy.load` takes them."""

    read: str
    write: str
    suffix: str = ".parquet"

    @classmethod
    def of(cls, module: str, what: str, suffix: str = ".parquet") -> "Form":
        """The form of a module that has the functions `read_<what>` and `write_<what>`."""
        return cls(f"{module}:read_{what}", f"{module}:write_{what}", suffix)


MATRIX = Form.of("pepweave.io.storage.matrices", "matrix")
FIT = Form.of("pepweave.models.stored", "fit")
TABLE = Form("pepweave.io.storage.results:read_table", "pepweave.io.storage.files:write_tsv", ".tsv")
TEXT = Form.of("pepweave.io.storage.files", "text", "")


@dataclass(frozen=True)
class StepKind:
    function: str
    form: Form = TABLE  # of its result, or of those of its results that are neither tables nor text
    traits: tuple[str, ...] = ()  # those of an analysis's record whose code it runs
    templates: str = ""  # the folder within `resources/` that it reads
    lacking: str = ""  # a function that tells from a result's path whether the next run must try again
    described: bool = True  # whether its tables of proteins end in their `description`, where the data have any
