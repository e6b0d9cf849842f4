"""What a paper takes from a run: the workbook, the methods text, and the captions for `snakemake --report`."""
