"""The figures of a time course."""

from functools import partial

from pepweave.analyses.timecourse.figures.results import course_result_plots
from pepweave.analyses.timecourse.figures.steps import course_quality_plots, example_plots
from pepweave.output.figures.quality import quality_plots
from pepweave.output.figures.sites import site_plots

PLOTTERS = (
    quality_plots,
    course_quality_plots,
    course_result_plots,
    partial(site_plots, table="timecourse", by="test"),
    example_plots,
)
