# Berg et al. 2019 on simulated data, beside the t-test on one imputation that the paper compares it with.
datasets:
  simulated:
    path: resources/example/label_free/features.tsv
    samples: resources/example/label_free/samples.tsv

analyses:
  berg:
    preset: berg2019
    normalization: median  # the paper's tables were normalized by Progenesis, and this one is not
    comparison_rounds: 2
    statistics:
      - {method: moderated_t, fit: huber}
      - {method: moderated_t, fit: least_squares}
    truth: resources/example/label_free/truth.tsv
  t_test:
    preset: berg2019
    normalization: median
    imputation: {draws: 1}
    statistics: welch_t
    truth: resources/example/label_free/truth.tsv
