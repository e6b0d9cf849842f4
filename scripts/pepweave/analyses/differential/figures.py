"""The figures of a differential analysis."""

from pepweave.output.figures.comparison import comparison_plots
from pepweave.output.figures.contrasts import differential_plots
from pepweave.output.figures.evaluation import evaluation_plots
from pepweave.output.figures.power import power_plots
from pepweave.output.figures.quality import quality_plots
from pepweave.output.figures.sites import site_plots

PLOTTERS = (quality_plots, differential_plots, site_plots, power_plots, evaluation_plots, comparison_plots)
