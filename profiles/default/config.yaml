# Snakemake applies this to every run, beside any other profile.
rerun-incomplete: true  # carry on after a killed run
scheduler: greedy  # the default starts a solver whenever a job ends
