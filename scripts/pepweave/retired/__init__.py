"""Names of the first release that its modules' successors do not hold. Only the old import paths lead here."""

from typing import Any

from pepweave.lazy import load

# For each old module: where such names are now, as `module:name`, or as `module:old=new` for a renamed one.
_NAMES = {
    "comparison.copies": ["assessment.comparison.copies:Study=CopyMaker"],
    "comparison.runner": ["retired.tables:STEPS"],
    "design.contrasts": ["typedefs:Spec=Settings"],
    "figures.folder": ["retired.tables:TYPES=PLOTTERS"],
    "handover": ["retired.wiring:pass_on write_results"],
    "planning.comparison": ["retired.wiring:comparison_inputs"],
    "planning.differential": ["plan.contrasts:check_linear_options"],
    "planning.evaluation": ["retired.wiring:evaluation_inputs evaluation_settings"],
    "planning.fingerprint": ["paths:file_identity"],
    "planning.lookups": ["retired.wiring:Lookups"],
    "planning.plan": ["retired.tables:PLANNERS"],
    "planning.publishing": ["retired.tables:MAIN_TABLES"],
    "planning.quality": ["retired.wiring:step_before_normalization"],
    "planning.report": ["retired.wiring:summary_inputs series_of figure_inputs report_inputs"],
    "planning.sample_pages": ["retired.wiring:SamplePages"],
    "qc.study": ["assessment.qc.study:Study=StudyDesign"],
    "readers.formats.plan": ["io.readers.formats.plan:Plan=ColumnPlan"],
    "readers.formats.recognition": ["retired.recognition:likeliest matrix_advice"],
    "report.explorer.views": [
        "retired.tables:VIEWS",
        "typedefs:Tables",
        "output.report.contrasts:differential_views",
        "analyses.timecourse.report:time_label timecourse_views",
        "analyses.similarity.report:similarity_views",
        "analyses.metaprotein.report:metaprotein_views prediction_views",
    ],
    "report.page": ["retired.tables:TYPES=REPORTS AnalysisType"],
    "result_tables": [
        "retired.tables:ALL_TABLES",
        "assessment.summary:SUMMARY_TABLES",
        "analyses.ratio.plan:RATIO_TABLES",
        "analyses.timecourse.plan:TIME_TABLES ILLUSTRATION_TABLES REGRESSION_TABLES",
        "analyses.similarity.plan:SIMILARITY_TABLES",
        "analyses.metaprotein.plan:APPLIED_TABLES METAPROTEIN_TABLES",
    ],
    "storage.leftovers": ["retired.wiring:remove_leftovers"],
    "summary.abundances": ["analyses.metaprotein.summary:score_table"],
    "tables.layout": ["io.tables.layout:Layout=TextLayout"],
    "tables.sources": ["io.tables.sources:Source=TableFile"],
    "timecourse.cautions": ["retired.cautions:widespread_change"],
}


def names_of(old_module: str) -> dict[str, Any]:
    found = {}
    for entry in _NAMES.get(old_module.removeprefix("pepweave."), ()):
        module, _, names = entry.partition(":")
        for old, _, new in (name.partition("=") for name in names.split()):
            found[old] = load(f"pepweave.{module}:{new or old}")
    return found
