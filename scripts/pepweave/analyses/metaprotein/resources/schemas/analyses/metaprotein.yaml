outcome:
  type: [object, "null"]
  default: null
  additionalProperties: false
  properties:
    column: {type: string, description: The column of the sheet that holds each sample's class or value.}
    positive:
      type: string
      description: The level of `column` to predict, such as `responder`, or the level of `event` that marks an event.
    negative: {type: array, items: {type: string}, default: []}
    time: {type: string, description: The column that holds the time to the event or to the last follow-up.}
    event: {type: string, description: The column that says whether the event happened.}
  description: >-
    What to predict: two classes, as in `{column: outcome, positive: responder}`; a number, as in `{column: age}`; or
    survival, as in `{time: months, event: died}`. `negative` lists the other class, or the censored, by default every
    other level. A sample with no outcome is predicted, but not learnt from.
covariates:
  type: array
  items: {type: string}
  default: []
  description: Columns of the sheet that each metaprotein's association with the outcome is adjusted for, such as `age`.
block:
  type: [string, "null"]
  default: null
  description: A column whose samples are not independent, such as the patient. They stay in one fold.
train_with:
  type: array
  items: {type: string}
  default: []
  description: >-
    Entries of `datasets` that are further blocks of runs of the training cohort. They are aligned to `dataset` and fitted
    with it. A column `run_block` names each sample's dataset, and is added to `known`.
validation:
  type: array
  items: {type: string}
  default: []
  description: Entries of `datasets` that are new cohorts, to be aligned, projected and predicted.
model:
  type: [string, "null"]
  default: null
  description: The `model.parquet` of an earlier run. It is applied to `dataset` and `validation`, and nothing is fitted.
normalization: {like: differential}
drift:
  like: differential
  description: Corrects drift along `run_order` in each dataset, without looking at the outcome. `auto` takes the QC runs if there are any.
min_share:
  type: number
  minimum: 0
  maximum: 1
  default: 0.5
  description: Keep a feature that is measured in this share of the samples, and in at least 4.
above_quantile:
  type: number
  minimum: 0
  maximum: 0.9
  default: 0
  description: Only values from this quantile of all values upwards count for `min_share`.
unidentified:
  enum: [keep, intense, drop]
  default: keep
  description: What becomes of features with no protein. `intense` keeps those above the mean intensity.
features_per_factor:
  type: integer
  minimum: 1
  default: 1
  description: A protein with this many features gets a factor. Other proteins' features count as unidentified.
free_factors:
  type: [integer, "null"]
  minimum: 0
  maximum: 5000
  default: null
  description: Factors that belong to no protein. By default one for 4 proteins or for 20 unidentified features, from 2 to 200.
dense_factors:
  type: integer
  minimum: 0
  maximum: 50
  default: 2
  description: The unknown columns of H, which take up structure that spans all features, such as batches.
known:
  type: array
  items: {type: string}
  default: []
  description: Columns of the sheet that are known columns of H, such as `batch`. They may not separate the outcome's classes.
numeric:
  like: differential
  description: Those of `known` and `covariates` that are measurements. All others are factors.
gaps:
  enum: [low, random]
  default: low
  description: With `low`, a gap may mean that the value was below the feature's lowest. With `random` it says nothing.
overlap:
  type: boolean
  default: false
  description: Let a feature load on several metaproteins (Eq. 3). It is several times slower.
priors:
  include: priors
  default: {}
  description: The model's constants; see `priors` below.
chains:
  type: integer
  minimum: 1
  maximum: 32
  default: 2
  description: Chains of the sampler. They run side by side where there are cores.
sweeps:
  type: integer
  minimum: 20
  maximum: 1000000
  default: 1000
  description: The sweeps of each chain. The first half is discarded.
draws:
  type: integer
  minimum: 10
  default: 100
  description: The draws that each chain keeps.
heat_maps:
  type: array
  items: {type: string}
  default: []
  description: Proteins, genes or metaproteins to draw as in Figs. 1 and 3, beside those that the report picks.
assays:
  type: array
  default: []
  items:
    type: object
    additionalProperties: false
    required: [column, measures]
    properties:
      column: {type: string, description: The column of the sheet that holds the assay's values.}
      measures: {type: string, description: "The protein, gene or feature that the assay measures."}
      scale: {enum: [linear, log2], default: linear}
  description: >-
    Other measurements of the same samples to compare with, as in `[{column: apoe_elisa, measures: APOE}]`. A sample that
    was not assayed has an empty cell. Add `scale: log2` if the values are logs already.
relabelling:
  type: [object, "null"]
  default: null
  additionalProperties: false
  properties:
    rounds: {type: integer, minimum: 1, maximum: 1000, default: 10}
    share: {type: number, minimum: 0.001, maximum: 0.5, default: 0.1}
  description: >-
    Permute a `share` of the identifications (0.1) in each of some `rounds` (10), as in `{rounds: 50}`, and count how many
    the model corrects. A round takes as long as one chain.
predictor:
  include: predictor
  default: {}
  description: How the outcome is predicted; see `predictor` below.
alignment:
  include: alignment
  default: {}
  description: How a new cohort or a further block of runs is matched to the model; see `alignment` below.
