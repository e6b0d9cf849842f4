control:
  type: array
  items: {type: string}
  default: []
  description: >-
    One or more levels of `condition`; every other level is a bait. An interactor must be enriched over each. By
    default, the levels that are named like a control, such as `IgG` or `beads`.
level: {like: differential}
design:
  like: differential
  description: A formula of the sheet's columns, such as `~ condition + lysate` for pull-downs that share lysates. By default `~ condition`.
numeric: {like: differential}
block: {like: differential}
normalization:
  like: differential
  default: none
  description: How shifts between samples are removed. Most methods assume that most proteins are not enriched.
imputation: {like: differential}
rollup: {like: differential}
statistics:
  like: differential
  default: {method: joint, bias: false}
  description: The test. `joint` gives way to `counts` if the values are spectral counts.
correction: {like: differential}
alpha: {like: differential}
min_log2_fc:
  like: differential
  default: 1
  description: The smallest log2 enrichment of an interactor.
