"""The figures of a ratio analysis."""

from pepweave.analyses.ratio.figures.results import ratio_result_plots
from pepweave.analyses.ratio.figures.runs import ratio_quality_plots
from pepweave.output.figures.evaluation import evaluation_plots

PLOTTERS = (ratio_quality_plots, ratio_result_plots, evaluation_plots)
