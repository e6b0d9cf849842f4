"""The first release's tables by type of analysis, whose entries are now in the types' records."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import yaml

from pepweave.analyses import TYPES, analysis_type
from pepweave.assessment.qc import QC_TABLES
from pepweave.lazy import load
from pepweave.paths import RESOURCES
from pepweave.plan import step_table
from pepweave.plan.config.schema import analysis_types
from pepweave.runtime.publishing import published_tables
from pepweave.typedefs import Settings, Tables


@dataclass(frozen=True)
class AnalysisType:
    template: str
    tables: tuple[str, ...]
    results: Callable[[Tables, Settings], dict[str, Any]]


REPORTS = {name: analysis_type(name).report.load() for name in TYPES}
VIEWS = {name: (part.view_label, part.views) for name, part in REPORTS.items()}
PLOTTERS = {name: analysis_type(name).figures.load() for name in TYPES}
PLANNERS = {name: analysis_type(name).plan.load() for name in analysis_types()}
STEPS = {rule: load(step_table.STEPS[rule].function) for rule in ("filter", "normalize", "impute", "rollup", "fit")}
MAIN_TABLES = tuple(dict.fromkeys(table for name in TYPES for table in published_tables(name)))
ALL_TABLES = tuple(
    sorted(yaml.safe_load((RESOURCES / "first_columns.yaml").read_bytes()).keys() - {*QC_TABLES, "features"})
)
