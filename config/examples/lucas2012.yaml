# A simulated cohort in the design of Lucas et al. 2012, and a second one from another instrument.
datasets:
  first:
    path: resources/example/cohort/features.tsv.gz
    samples: resources/example/cohort/samples.tsv
  second:
    path: resources/example/second_cohort/features.tsv.gz
    samples: resources/example/second_cohort/samples.tsv

analyses:
  cohort:
    type: metaprotein
    dataset: first
    outcome: {column: outcome, positive: responder}
    validation: [second]
  as_published:
    preset: lucas2012
    dataset: first
    outcome: {column: outcome, positive: responder}
    validation: [second]
