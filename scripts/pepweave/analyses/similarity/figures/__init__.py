"""The figures of a similarity screen."""

from pepweave.analyses.similarity.figures.compartments import compartment_plots
from pepweave.analyses.similarity.figures.screens import similarity_plots
from pepweave.output.figures.quality import quality_plots

PLOTTERS = (quality_plots, similarity_plots, compartment_plots)
COMPARTMENT_PLOTTERS = (quality_plots, compartment_plots)
