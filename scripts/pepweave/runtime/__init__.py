"""What only Snakemake needs: where files lie, which of them are current, a job's log, and the terminal."""
