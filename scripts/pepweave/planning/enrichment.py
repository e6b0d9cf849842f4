"""The enrichment of an analysis that has `gene_sets`. It reads finished results, so it changes no earlier step."""

from collections.abc import Mapping
from typing import Any

from pepweave.config.source import Source
from pepweave.planning.analysis import Analysis


def enrichment_tables(analysis: Analysis, source: Source) -> list[str]:
    settings, path = analysis.settings, ("analyses", analysis.name)
    if not settings["gene_sets"]:
        return []
    if analysis.kind == "saved_model":
        raise source.error((*path, "gene_sets"), "applying a saved model tests no proteins. Remove `gene_sets`.")
    if analysis.kind == "metaprotein" and not settings["outcome"]:
        raise source.error((*path, "gene_sets"), "metaproteins are hits only for an `outcome`. Name one.")
    if settings["enrichment"]["min_size"] > settings["enrichment"]["max_size"]:
        raise source.error((*path, "enrichment"), "`min_size` is above `max_size`, so no set would fit. Lower it.")
    return ["enrichment"]


def enrichment_model(analysis: Analysis) -> Mapping[str, Any] | None:
    return analysis.steps["fit"].settings["model"] if analysis.kind in ("differential", "ratio") else None
