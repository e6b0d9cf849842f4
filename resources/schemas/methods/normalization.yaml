none:
  description: Leave the values as they are.
median:
  description: Shift each sample so that all have the same median.
  options:
    basis:
      enum: [values, ratios]
      default: values
      description: >-
        The median of a sample's values, or of its ratios to each row's mean. `ratios` compares like with like, so it is
        not misled when a faint sample loses its faint features.
mode:
  description: Centre each sample on the mode of its log-ratios, which holds when many proteins move one way.
  needs: [covariates]
quantile:
  description: Give every sample the same distribution of values (Bolstad et al. 2003).
loess:
  description: Remove each sample's intensity-dependent bias, a robust curve through its MA plot against the average sample.
  options:
    span:
      type: number
      exclusiveMinimum: 0
      maximum: 1
      default: 0.4
      description: The share of the features in each local fit. A larger one gives a smoother curve.
standards:
  description: Shift each sample so that chosen proteins, whose amount is the same in all samples, stay level.
  required: [proteins]
  options:
    proteins:
      type: array
      items: {type: string}
      minItems: 1
      description: The standards, as accessions, gene names or feature names.
    all_needed:
      type: boolean
      default: true
      description: Whether a standard that the table lacks is an error. A proteome that takes its sites' standards may lack some.
reference_channel:
  description: >-
    For isobaric plexes: take each value relative to its plex's reference channels, which then leave the analysis. A
    feature with no reference value in a plex is missing there.
  options:
    references:
      type: array
      items: {type: string}
      default: []
      description: >-
        The references' samples, conditions or channels. By default those marked in the sheet's column `reference`,
        or else those named `norm`, `pool`, `pooled`, `ref`, `reference` or `bridge`.
    centre:
      enum: [median, none]
      default: median
      description: "`median` also removes differences in loading between the channels."
regression:
  description: >-
    For time courses: divide each run by its slope against a reference run, within each replicate's block and across
    the replicates in turn, until the slopes settle (Du et al. 2008). It assumes that most features do not change.
  needs: [series]
  options:
    fit:
      enum: [line, lowess]
      default: line
      description: "`lowess` also removes a bias that depends on intensity."
    reference:
      enum: [blocks, single]
      default: blocks
      description: >-
        `blocks` alternates the two stages. `single` normalizes every run once against the best one, which is also the
        fallback when the stages do not converge.
    scale:
      enum: [log, linear]
      default: log
      description: >-
        The scale of the distances from the line, and of the correlations. `linear` is the paper's; it lets the most
        intense features decide, and so is less precise.
    lower_quantile:
      type: number
      minimum: 0
      maximum: 1
      default: 0.1
      description: The slope is fitted on the features above this quantile of abundance.
    upper_quantile:
      type: number
      minimum: 0
      maximum: 1
      default: 0.95
      description: The slope is fitted on the features below this quantile of abundance.
    outlier_sd:
      type: number
      minimum: 1
      default: 2.0
      description: A feature that lies more standard deviations than this from the line is left out of the fit.
    span:
      type: number
      exclusiveMinimum: 0
      maximum: 1
      default: 0.4
      description: The share of the features in each local fit of `lowess`.
    tolerance:
      type: number
      exclusiveMinimum: 0
      default: 0.001
      description: The slopes have settled when D, their total change in a round, is below this times the number of runs.
    max_rounds:
      type: integer
      minimum: 1
      default: 20
      description: The most rounds of the two stages.
