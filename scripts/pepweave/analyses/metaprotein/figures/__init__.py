"""The figures of a cohort, and of a saved model that was applied."""

from pepweave.analyses.metaprotein.figures.factors import metaprotein_plots
from pepweave.analyses.metaprotein.figures.predictions import prediction_plots
from pepweave.analyses.metaprotein.figures.verification import verification_plots
from pepweave.output.figures.quality import quality_plots

PLOTTERS = (quality_plots, metaprotein_plots, verification_plots, prediction_plots)
APPLIED_PLOTTERS = (quality_plots, prediction_plots)
