"""Take the peptides' ratios, and keep the good ones."""

from typing import Any

from pepweave.handover import pass_on
from pepweave.job import job
from pepweave.ratio.peptides import peptide_ratios

snakemake: Any

with job(snakemake):
    pass_on(snakemake, peptide_ratios)
