from pepweave.output.figures.canvas import Plot, frame
from pepweave.output.figures.quality import quality_plots


def spread_plots(tables, settings):
    figure, (axes,) = frame()
    axes.hist(tables["spread"]["sd"].dropna())
    yield Plot(figure, "spread", "spread", "Spread", "How much the rows vary.")


PLOTTERS = (quality_plots, spread_plots)
