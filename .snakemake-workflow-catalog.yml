# How the Snakemake workflow catalogue presents pepweave. It shows config/README.md as the guide to the config.
usage:
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
