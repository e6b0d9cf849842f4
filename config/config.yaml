# The demo, on simulated data. For your own study, copy this file; config/README.md describes every key.
title: Treated against control (simulated data)

datasets:
  simulated:
    path: resources/example/label_free/features.tsv
    samples: resources/example/label_free/samples.tsv

analyses:
  treatment:
    design: "~ condition + batch"
    contrasts:
      treated_vs_control: {factor: condition, numerator: treated, denominator: control}
    truth: resources/example/label_free/truth.tsv  # known only because the data are simulated
