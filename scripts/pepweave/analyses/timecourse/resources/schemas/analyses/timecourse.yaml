level:
  like: differential
  description: What fills `timecourse.tsv` and gets a pattern. With `feature`, sites or peptides stand on their own.
adjust_for: {like: differential}
proteome: {like: differential}
time:
  type: string
  default: time
  description: The column of times, as numbers or with units, such as `30 min` and `2h`. A column `time_unit` may give the units.
replicate:
  type: [string, "null"]
  default: null
  description: The column of replicate series, such as blocks of runs or individuals. By default `replicate`, if there is one.
sampling:
  enum: [auto, independent, repeated]
  default: auto
  description: "`repeated` gives each replicate a level of its own. `auto` does so where replicates recur at several times."
group:
  type: [string, "null"]
  default: null
  description: A column of groups that each have their own curve.
design:
  type: [string, "null"]
  default: null
  description: >-
    Covariates and random terms, such as `~ batch + (1 | preparation)` or `~ (1 + time | subject)`. The curves are
    implied. A column `preparation` of the sheet becomes a random term by itself.
numeric: {like: differential}
own_slopes:
  type: boolean
  default: true
  description: Give repeatedly sampled replicates their own slopes if the data show them. `edge` cannot test with them.
comparisons:
  type: object
  additionalProperties: {type: array, minItems: 2, items: {type: string}}
  default: {}
  description: "Groups whose curves are compared, as in `{drug: [treated, placebo]}`. By default, each with the first in the sheet."
filter:
  stage: filter
  default: {}
  description: Which features to keep.
  options:
    shared_peptides: {default: drop_overlapping}
    min_replicates:
      type: number
      exclusiveMinimum: 0
      default: 1
      description: A time counts for a feature if this many replicates have a value there. Below 1, a share of them.
    min_times:
      type: number
      exclusiveMinimum: 0
      default: 0.5
      description: Keep a feature for which this many times count, in some group. Below 1, a share of the times.
normalization: {like: differential}
drift: {like: differential}
imputation:
  stage: imputation
  default: temporal
  description: How gaps are filled for the clustering of peptides, and with `use_imputed` for the patterns.
test_imputed:
  type: boolean
  default: false
  description: Also test the imputed values, as the paper does. That makes p-values too small.
statistics:
  stage: time_statistics
  default: moderated_f
  description: The test; see `time_statistics` below.
dimension:
  type: [integer, "null"]
  minimum: 1
  default: null
  description: The splines' columns beside the constant, as `df` in R's `ns`. By default it is chosen by cross-validation, and at least 3 where the design allows.
rollup:
  like: differential
  description: How all of a protein's features become the series that is tested.
protein_test:
  enum: [all_peptides, patterns]
  default: all_peptides
  description: "`patterns` tests the pattern of a protein's significant peptides, as the paper does, which is circular."
correction: {like: differential}
alpha: {like: differential}
patterns:
  include: patterns
  default: {}
  description: How patterns are found; see `patterns` below.
