level: {like: differential}
design:
  type: [string, "null"]
  default: null
  description: >-
    Covariates that shift the ratios, such as `~ buffer`, and random terms, such as `(1 | replicate)` for cultures that
    are in several runs. The labels are always in the design, with no intercept.
numeric: {like: differential}
baseline:
  type: object
  additionalProperties: {type: string}
  default: {}
  description: "The level at which a covariate shifts no ratio, as in `{buffer: tris}`. By default, its most common one; of a tie, the first by name."
label_effect:
  type: boolean
  default: false
  description: Also fit a bias of the labels themselves, such as incomplete labelling. It needs a label swap.
single_label:
  type: boolean
  default: true
  description: Test a protein that has too few ratios by its peptides that were seen with one label only.
mixing:
  type: [string, "null"]
  default: null
  description: >-
    The column with the amounts in which each run's labels were mixed, lightest first, as in `0.8:1`. It sets the
    expected ratio in the figures and changes no result. By default, equal amounts.
block:
  type: [string, "null"]
  default: null
  description: The column of biological replicates, where each has several runs.
contrasts:
  like: differential
  description: >-
    What to compare, by the conditions that the labels carried. By default, each with that of the first run's lightest
    label.
filter:
  stage: filter
  default: {}
  description: Which peptide ratios to keep.
  options:
    shared_peptides: {default: drop}
    min_features: {default: 2}
    min_features_per_run:
      type: integer
      minimum: 1
      default: 1
      description: Use a protein's ratio in a run only if it has this many distinct peptides there.
    min_signal_to_noise:
      type: number
      minimum: 0
      default: 5
      description: The lowest signal-to-noise of a ratio, where the export gives it.
    min_regression:
      type: number
      minimum: 0
      maximum: 1
      default: 0.8
      description: The lowest correlation of the two labels' signals at a ratio of 1, where the export gives it.
    min_regression_at_tenfold:
      type: number
      minimum: 0
      maximum: 1
      default: 0.7
      description: The same at a ratio of 10 or 1/10 and beyond. In between, it falls with the log ratio.
rollup:
  stage: rollup
  methods: [mean, median]
  default: mean
  description: How peptide ratios become a protein's.
normalization:
  stage: ratio_normalization
  default: auto
  description: How each run's protein ratios are centred; see `ratio_normalization` below.
statistics:
  stage: statistics
  methods: [fold_change, student_t, linear, moderated_t]
  default: {method: moderated_t, correlation: pooled}
  description: The test. Here `student_t` is the one-sample test of the ratios, with no covariate and no block.
correction: {like: differential}
alpha: {like: differential}
min_log2_fc: {like: differential}
test_min_log2_fc: {like: differential}
alternative: {like: differential}
compare_runs:
  type: object
  maxProperties: 2
  additionalProperties: {type: array, minItems: 1, items: {type: string}}
  default: {}
  description: >-
    Two named lists of runs whose fold changes are compared in `run_agreement.tsv`. By default, the runs of each label
    direction, or else the first and the second half.
truth: {like: differential}
