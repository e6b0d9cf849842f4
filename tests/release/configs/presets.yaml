# The five presets, which are of the five types, and a saved model.
results: presets
datasets:
  label_free: {path: data/label_free/features.tsv, samples: data/label_free/samples.tsv}
  labelled: {path: data/labelled/features.tsv, samples: data/labelled/samples.tsv}
  time_course: {path: data/time_course/features.tsv, samples: data/time_course/samples.tsv}
  cell_cycle: {path: data/cell_cycle/features.tsv, samples: data/cell_cycle/samples.tsv}
  cohort: {path: data/cohort/features.tsv, samples: data/cohort/samples.tsv}
  later_cohort: {path: data/later_cohort/features.tsv, samples: data/later_cohort/samples.tsv}

analyses:
  berg:
    preset: berg2019
    dataset: label_free
    imputation: {draws: 5}
  ting:
    preset: ting2009
    dataset: labelled
    block: replicate
    contrasts:
      cold_vs_warm: {numerator: cold, denominator: warm}
  du:
    preset: du2008
    dataset: time_course
    statistics: {rounds: 50}
    alpha: 0.05
  kirchner:
    preset: kirchner2010
    dataset: cell_cycle
    references: [SIM00001]
    positives: [SIM00005, SIM00009]
    quantile: 0.1
    resamples: 3
    full_matrix: true
  lucas:
    preset: lucas2012
    dataset: cohort
    outcome: {column: outcome, positive: responder}
    validation: [later_cohort]
    chains: 1
    sweeps: 20
    draws: 10
    predictor: {folds: 2, draws: 4, permutations: 3, steps: 5, models: 10}
  saved:
    type: metaprotein
    dataset: later_cohort
    model: stored/model.parquet
    normalization: none
