"""The terms in which a format is described."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

Names = tuple[str, ...]  # the spellings of one column; the first that is present is used
Repeats = Literal["refuse", "sum", "max", "once", "keep"]  # "once": the rows repeat one number, so never sum them

TRUE = ("+", "true", "1", "yes", "wahr", "vrai")
FALSE = ("false", "0", "no", "falsch", "faux")
RUN_ROLES = ("run", "channel", "alias", "condition", "replicate", "plex", "fraction", "path")


@dataclass(frozen=True)
class Rule:
    """Picks rows by one column, if the file has it. A cell without a number is never beyond a bound."""

    columns: Names
    # "is", "is_not": one of `value`, in any case; "has": matches the expression `value`; "above", "below", "at_most":
    # a bound, or the setting that holds it; "percent_above" and "complement_above" (1 - cell) convert the cell first.
    test: Literal["is", "is_not", "has", "above", "below", "at_most", "percent_above", "complement_above"]
    value: Names | str | float
    reason: str = ""  # may hold {column} and {bound}
    unless: Names = ()  # a better column, whose presence turns this rule off
    where_filled: Names = ()  # the rule holds only in rows that fill this column
    needs: Names = ()  # a column without which the rule is off
    superseded_by: Names = ()  # a better column, which turns the rule off in the rows where it is above 0
    words: Names = ()  # what the engine writes, in lower case, in place of a q-value that fails
    rare: bool = False  # only some versions or workflows write the column, so its absence is no news

    @property
    def on_text(self) -> bool:
        return self.test in ("is", "is_not", "has")

    def holds(self, find: Callable[[Names], int | None]) -> bool:
        """Whether a table's other columns leave the rule on."""
        needed = filter(None, (self.where_filled, self.needs))
        return find(self.unless) is None and all(find(names) is not None for names in needed)


def q_value(*columns: str, rare: bool = False) -> Rule:
    return Rule(columns, "above", "max_q_value", "{column} above {bound}", rare=rare)


@dataclass(frozen=True)
class Mark:
    """A rule for single values, where each run has its own copy of the rule's column."""

    rule: Rule
    pattern: str  # as a quantity's, with {column} for the column's name


@dataclass(frozen=True)
class Spectrum:
    """The columns that show several rows to be identifications of one spectrum."""

    columns: Names
    error: Names = ()  # the identification with the lowest is kept


@dataclass(frozen=True)
class Quantity:
    """One choice of numbers. Of several with one name, the first that the file has is taken.

    Patterns are regular expressions for a whole column name, blind to case. A space stands for any run of signs and
    spaces, and `~` for exactly one space, dot or underscore. The groups are `run`, `channel`, `condition` and `part`.
    """

    name: str
    pattern: str = ""  # by default the name itself
    skip: str = ""  # columns that match the pattern but are something else
    needs: str = ""  # a column that must be present too
    ratios: str = ""  # ratio columns to take along, for the same runs
    labelled: bool = False  # `channel` is a label or a ratio of labels
    free: bool = False  # every column that has no other role and holds numbers
    after: Names = ()  # free columns are channels, and follow the last of these
    scale: str = "linear"
    note: str = ""
    placeholder: float = 0  # values up to this stand for no signal
    # These replace or add to the format's own.
    feature: tuple[Names, ...] = ()
    repeats: Repeats | None = None
    filters: tuple[Rule, ...] = ()
    unless: str = ""  # a column whose presence rules this quantity out
    marks: tuple[Mark, ...] = ()
    spectrum: Spectrum | None = None  # for reporters, which belong to the spectrum and not to its peptide
    scale_shown_by: Names = ()  # an intensity that is on the same scale, where the engine can write either
    since: str = ""  # only the columns after this one, which must be present
    until: str = ""  # only the columns before this one, if it is present


@dataclass(frozen=True)
class Number:
    """A number that describes a feature."""

    columns: Names = ()
    pattern: str = ""  # failing those, the mean of the columns that match
    factor: float = 1
    varies: bool = False  # between a feature's rows, so take their mean


@dataclass(frozen=True)
class Format:
    name: str
    engine: str
    title: str
    required: tuple[Names, ...]  # these columns also recognise the format
    # Columns of text by role: RUN_ROLES, `protein`, `gene`, `n_peptides`, and a name's parts, which `naming` lists.
    text: Mapping[str, Names]
    feature: tuple[Names, ...]  # ways to name a feature, each a list of parts; the first that the file allows is used
    quantities: tuple[Quantity, ...]  # the first that the file has is the default
    without: Names = ()  # columns that show the table to be another one
    sign: str = ""  # where the required names are everyday words, the pattern of a column that shows the engine
    remedy: str = "Export it with them."  # for a table without quantities
    nested: Names = ()  # cells that head the tables which an export may put under each row
    numbers: Mapping[str, Number] = field(default_factory=dict)  # `mz`, `rt`, `charge`
    signal_to_noise: Names = ()
    decoy: tuple[Rule, ...] = ()
    contaminant: tuple[Rule, ...] = ()
    filters: tuple[Rule, ...] = ()
    shared: Rule | None = None
    shared_within_groups: bool = False  # the engine also sets that flag between the members of one group
    repeats: Repeats = "refuse"
    run_suffix: str = ""  # an expression for what follows the run's name in its cell
    told_apart_by: Names = ()  # roles that name the runs of a raw file that holds several
    warnings: Mapping[str, str] = field(default_factory=dict)  # by the pattern of a column that calls for it
    plain: bool = False  # the user's own table: proteins stay as spelled, and may be empty
    respelled: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # by role, an expression and its replacement


@dataclass(frozen=True)
class Unread:
    """An engine's table that cannot be read rightly, and what to tell the user."""

    required: tuple[Names, ...]
    problem: str
    without: Names = ()
    sign: str = ""
    advise: bool = False  # go on to say how it could be read as the user's own table
