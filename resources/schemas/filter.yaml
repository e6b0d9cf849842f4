min_observations:
  type: integer
  minimum: 1
  default: 1
  description: Keep a feature that has a value in at least this many samples.
min_per_condition:
  type: number
  minimum: 0
  default: 0
  description: Keep a feature that has this many values in a condition. A number below 1 is a share of the condition's samples.
in_conditions:
  enum: [any, all]
  default: any
  description: Whether `min_per_condition` must be met in one condition or in all of them.
complete:
  type: boolean
  default: false
  description: Drop every feature that has a gap.
shared_peptides:
  enum: [keep, drop, drop_overlapping]
  default: keep
  description: >-
    `drop` removes features that list several proteins. `drop_overlapping` removes them only where a part of their list
    is another feature's whole list. Both remove features that the export marks as shared.
retention_standards:
  enum: [drop, keep]
  default: drop
  description: Spiked retention time standards, such as iRT. Those that the normalization `standards` names are always kept.
tukey_fences:
  type: [number, "null"]
  exclusiveMinimum: 0
  default: null
  description: >-
    Drop a feature whose values all lie more than this many interquartile ranges outside the quartiles of all values.
    Berg et al. 2019 use 1.5.
max_qc_cv:
  type: [number, "null"]
  exclusiveMinimum: 0
  maximum: 2
  default: null
  description: >-
    Drop a feature whose CV in the runs with `role: qc` is above this, as in 0.3 for 30%. It is judged after
    normalization and within batches. Features that the pools lack are kept. Not for ratios.
min_features:
  type: integer
  minimum: 1
  default: 1
  description: Keep a protein that has at least this many distinct peptides after the other filters.
