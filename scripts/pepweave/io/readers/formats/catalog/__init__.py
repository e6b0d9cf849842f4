"""Every described format. Where a header fits several, the earlier one wins."""

from pepweave.io.readers.formats.catalog import (
    alphadia,
    diann,
    discoverer,
    flashlfq,
    fragpipe,
    maxquant,
    msstats,
    openswath,
    own,
    peaks,
    proline,
    quantms,
    sage,
    spectronaut,
)

FORMATS = (
    *own.FORMATS,
    *peaks.FORMATS,
    *alphadia.FORMATS,
    *flashlfq.FORMATS,
    *openswath.FORMATS,
    *proline.FORMATS,
    *quantms.FORMATS,
    *diann.FORMATS,
    *spectronaut.FORMATS,
    *fragpipe.FORMATS,
    *discoverer.FORMATS,
    *maxquant.FORMATS,
    *msstats.FORMATS,
    *sage.FORMATS,
)
