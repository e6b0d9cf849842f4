"""Which comparisons get figures of their own, and what the user is told of the rest."""

from pepweave.analyses import analysis_type
from pepweave.assessment.summary import MOST_PLOTTED
from pepweave.assessment.summary.labelled import Labelled, find_labelled
from pepweave.errors import quoted
from pepweave.typedefs import Settings, Tables

_OVERVIEWS = ("kinases", "power", "comparison")  # tables behind a figure of all comparisons at once


class Choice:
    def __init__(self, tables: Tables, *, kind: str, settings: Settings) -> None:
        self.most = settings.get("max_plotted_comparisons", MOST_PLOTTED)
        summary = analysis_type(kind).summary
        views = [name for name, _ in summary.load().hits(tables)] if summary else []
        self.unplotted = views[self.most :]
        self.labelled = find_labelled(settings.get("labels") or (), tables, kind=kind)

    def narrowed(self, tables: Tables) -> Tables:
        """The tables without the unplotted comparisons, so that their figures are not even begun."""
        found = dict(tables)
        for name, table in tables.items() if self.unplotted else ():
            if name not in _OVERVIEWS and (column := next((c for c in ("contrast", "view") if c in table), None)):
                found[name] = table[~table[column].isin(self.unplotted)]
        return found

    @property
    def warnings(self) -> list[str]:
        texts = [self.labelled.warning]
        if self.unplotted:
            count = self.most + len(self.unplotted)
            texts.append(
                f"Figure files are limited to the first {self.most} of the {count} comparisons, so there are none "
                f"for {quoted(self.unplotted)}. The tables have them all. For more, set "
                f"`max_plotted_comparisons: {count}`, which refits nothing."
            )
        return list(filter(None, texts))


def labelled_in(settings: Settings) -> Labelled:
    """What `labels` names, as `all_plots` has put it among the plotters' settings."""
    found: Labelled = settings.get("labelled", Labelled())
    return found
