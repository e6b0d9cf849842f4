# Ting et al. 2009 on a simulated study of its design: 20 runs of 6 biological replicates, label swaps and two buffers.
datasets:
  simulated:
    path: resources/example/labelled/features.tsv.gz
    samples: resources/example/labelled/samples.tsv

analyses:
  temperature:
    preset: ting2009
    design: "~ buffer"
    block: replicate
    contrasts:
      cold_vs_warm: {numerator: cold, denominator: warm}
    compare_runs:
      mixed_by_density: [A1, A2, B1, B2]
      mixed_by_protein: [E1, E2, F1, F2]
