# A simulated study in the design of Kirchner et al. 2010: spectra in four phases of the cell cycle.
# SIM00001 and the positives are degraded in mitosis.
datasets:
  simulated:
    path: resources/example/cell_cycle/features.tsv.gz
    samples: resources/example/cell_cycle/samples.tsv

analyses:
  screen:
    type: similarity
    references: [SIM00001]
    marker_sets: {peaks_in_g1: [SIM00003, SIM00007, SIM00011]}
    quantile: 0.02
  as_published:
    preset: kirchner2010
    references: [SIM00001]
    positives: [SIM00005, SIM00009, SIM00013, SIM00017, SIM00021, SIM00025, SIM00029, SIM00033, SIM00037, SIM00041]
