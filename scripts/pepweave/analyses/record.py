"""All that shared code may know of a type of analysis. CONTRIBUTING.md says how to add one.

A record names its code with `Lazy`, so that reading it costs no import, and a job reruns only for code that it runs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from pepweave.lazy import Lazy
from pepweave.plan.step_kind import StepKind

if TYPE_CHECKING:
    from pepweave.assessment.kinases.changes import Changes
    from pepweave.assessment.qc.study import SampleDesign
    from pepweave.assessment.summary.traits import Summary
    from pepweave.output.figures.canvas import Plotter
    from pepweave.output.report.part import ReportPart
    from pepweave.plan.analysis import Analysis, Variant
    from pepweave.plan.jobs import Job
    from pepweave.plan.proteome import Pair


@dataclass(frozen=True)
class Checks:
    """Which quality checks suit an analysis, and how they speak of it."""

    test_column: str | None = None  # names the tests in its main table, whose p-values are then checked
    replicates: bool = True  # false where samples are meant to differ, as a screen's fractions are
    swaps: bool = False  # whether conditions lie far enough apart for a swapped sample to show
    batches: bool = True  # whether a batch that the design lacks is worth a warning
    batch_remedy: str = "Add it to `design`, unless the condition itself causes it."
    nested_subjects: bool = False  # whether subjects are allowed for even where each lies within one group
    gaps_of_tested: bool = False  # whether a filter after the normalization decides how many gaps are left
    even_depth: bool = True  # false where conditions are meant to hold different proteins, and so to have gaps
    own_columns: tuple[str, ...] = ()  # columns of its sample table that only repeat the conditions
    seen: str = "values for {:,.0f} features"  # how many measurements a sample has, in words
    counted_when: str = "after the filters"
    pca_caption: str = "Samples that lie close together are alike. They should gather by condition, and not by batch."


@dataclass(frozen=True)
class AnalysisType:
    title: str  # as in "Time course analysis of 50 samples"
    plan: Lazy[Callable[..., Analysis]]  # checks the settings against the sheet, and lays out the steps
    jobs: Lazy[Callable[[Analysis, int], Iterable[Job]]]  # plans the jobs of its own tables, given the seed
    listings: tuple[str, ...]  # the tables that list its results, the main one first
    figures: Lazy[Sequence[Plotter]]
    report: Lazy[ReportPart]
    summary: Lazy[Summary] | None = None  # without one it has no abundances, heat map or gene sets
    # For `kinases`: its signed changes, from `changes_table`, the tested matrix and the settings of its design.
    changes: Lazy[Callable[..., Iterable[Changes]]] | None = None
    changes_table: str = "differential"
    # For `abundances_adjusted`: the arguments of `sort_terms`, from the analysis and its sheet.
    batch_design: Lazy[Callable[..., Mapping[str, Any]]] | None = None
    steps: Mapping[str, StepKind] = field(default_factory=dict)  # its own rules' entries of the table of steps
    published: tuple[str, ...] = ()  # its tables for the workbook, if not the listings; each needs a caption
    checks: Checks = Checks()
    sample_design: Lazy[SampleDesign] | None = None  # for the checks, if conditions alone do not describe samples
    sample_page: Lazy[Callable[..., dict[str, Any]]] | None = None  # replaces the usual page of intensities
    sample_page_inputs: tuple[str, ...] = ()  # what `sample_page` reads: roles of steps, and names of tables
    evidence: str = "tested"  # the role of the step whose features the report draws behind a result
    of_ratios: bool = False  # whether its values are ratios within runs, and not samples' intensities
    heat_map_label: str = "log2 from the row's mean"
    adjust: Lazy[Callable[[Pair], Variant]] | None = None  # plans a variant's adjustment, if it takes `adjust_for`
    switches: Mapping[str, str] = field(default_factory=dict)  # config keys that, when set, make it another type
