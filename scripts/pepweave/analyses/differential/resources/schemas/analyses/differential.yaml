level:
  enum: [protein, feature]
  default: protein
  description: What is tested. With `feature` nothing is rolled up, as modified sites need. `adjust_for` implies that.
adjust_for:
  type: [string, "null"]
  default: null
  description: >-
    For modified sites: the entry of `datasets` that holds the unmodified proteins, or their peptides. Each site is then
    tested for a change beyond that of its protein.
proteome:
  type: object
  additionalProperties: {}
  default: {}
  description: >-
    With `adjust_for`: the proteome's own `subset`, `filter`, `normalization`, `rollup`, `design` or `numeric`. By default
    it takes those of this analysis.
design:
  type: [string, "null"]
  default: null
  description: >-
    A formula of the sheet's columns, such as `~ condition + batch` or `~ genotype * diet`, with random terms such as
    `+ (1 | subject)`. A name with spaces or signs goes in backticks. By default, the contrasts' factors.
numeric:
  type: array
  items: {type: string}
  default: []
  description: The design's columns that are measurements. All others are factors, even when they hold numbers.
block:
  type: [string, "null"]
  default: null
  description: A column whose samples are not independent, such as the animal that gave several samples. The default test takes it as a random term.
contrasts:
  type: object
  additionalProperties: {include: contrast}
  default: {}
  description: What to compare, each under a name. By default, each level of `condition` with the first in the sheet.
conditions:
  type: array
  items: {type: string}
  default: []
  description: >-
    The columns whose combinations count as conditions in filters, imputation and plots. By default `condition` if it
    is in the design, else the contrasts' factors.
normalization:
  stage: normalization
  default: mode
  description: How shifts between samples are removed.
drift:
  enum: [none, auto, qc, samples]
  default: none
  description: >-
    Corrects each feature's drift along the sheet's `run_order`, within each `batch`, from the runs with the `role` qc
    or from the samples. `auto` takes whichever predicts the samples better.
imputation:
  stage: imputation
  default: none
  description: How gaps are filled.
rollup:
  stage: rollup
  default: weighted
  description: How features become proteins.
statistics:
  stage: statistics
  default: joint
  description: The test.
correction:
  enum: [none, bh, qvalue, bonferroni]
  default: bh
  description: The correction for multiple testing, within each contrast. It fills `p_adjusted`.
alpha:
  type: number
  exclusiveMinimum: 0
  exclusiveMaximum: 1
  default: 0.05
  description: The largest `p_adjusted` that is significant.
min_log2_fc:
  type: number
  minimum: 0
  default: 0
  description: The smallest absolute `log2_fc` that is significant.
test_min_log2_fc:
  type: boolean
  default: false
  description: Test whether a change exceeds `min_log2_fc` (McCarthy and Smyth 2009), instead of filtering on its estimate.
alternative:
  enum: [two_sided, greater, less]
  default: two_sided
  description: >-
    Which changes are tested for: any, only increases in the numerator (`greater`), or only decreases (`less`). Choose
    it before you see the results. F-tests have no direction, and intervals stay two-sided.
decision:
  enum: [pooled, vote]
  default: pooled
  description: >-
    What decides `significant` after several imputations: the test pooled by Rubin's rules, or the binomial vote of
    Berg et al. 2019.
power:
  include: power
  default: {}
  description: What `power.tsv` assumes and lists; see `power` below.
comparison_rounds:
  type: integer
  minimum: 2
  maximum: 1000
  default: 6
  description: On how many copies of the data the variants are scored, where a step is a list. More tell closer ones apart.
truth:
  type: [string, "null"]
  default: null
  description: >-
    A file of the proteins that really change: one on each line, or a table with a column `protein` and perhaps
    `changed`. It adds `evaluation.tsv`, ROC curves and plots coloured by truth, and has no part in the tests.
