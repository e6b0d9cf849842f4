"""Every described format. Where a header fits several, the earlier one wins."""

from pepweave.io.readers.formats.catalog import diann, discoverer, fragpipe, maxquant, msstats, own, sage, spectronaut

FORMATS = (
    *own.FORMATS,
    *diann.FORMATS,
    *spectronaut.FORMATS,
    *fragpipe.FORMATS,
    *discoverer.FORMATS,
    *maxquant.FORMATS,
    *msstats.FORMATS,
    *sage.FORMATS,
)
