# The default analysis with variants, truth and gene sets.
results: defaults
seed: 7
datasets:
  label_free: {path: data/label_free/features.tsv, samples: data/label_free/samples.tsv}

analyses:
  treatment:
    type: differential
    design: "~ condition"
    contrasts:
      treated_vs_control: {factor: condition, numerator: treated, denominator: control}
    statistics: [joint, moderated_t]
    comparison_rounds: 2
    truth: data/label_free/truth.tsv
    gene_sets: data/label_free/sets.gmt
