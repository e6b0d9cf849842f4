fold_change:
  description: The estimated log2 fold change alone, with no test. `min_log2_fc` decides what is significant.
student_t:
  description: Student's t-test of two groups with one variance. It ignores covariates and blocks, with a warning.
  two_groups: true
welch_t:
  description: Welch's t-test of two groups, each with its own variance. It ignores covariates and blocks, with a warning.
  two_groups: true
linear:
  description: The design's linear model, with each row's own variance.
  options:
    fit: &fit
      enum: [least_squares, huber]
      default: least_squares
      description: "`huber` gives outlying values less weight."
    sample_weights: &sample_weights
      type: [string, "null"]
      default: null
      description: A column of the sheet with each sample's weight, as an inverse variance.
    correlation: &correlation
      enum: [consensus, pooled]
      default: consensus
      description: >-
        How the correlation within a `block` is estimated. `consensus` is limma's, and is too low with few blocks;
        `pooled` is not.
moderated_t:
  description: The design's linear model, with variances shrunk towards a prior fitted on all rows (Smyth 2004).
  options:
    fit: *fit
    sample_weights: *sample_weights
    correlation: *correlation
    trend:
      type: boolean
      default: false
      description: The prior variance follows the mean intensity.
    by_count:
      type: boolean
      default: false
      description: The prior variance follows the number of features of a protein.
    robust:
      type: boolean
      default: false
      description: Outlying variances neither widen the prior nor are shrunk towards it (Phipson et al. 2016).
counts:
  description: >-
    For spectral counts: a negative binomial model in which an empty cell is zero. It takes the counts as they are, so
    nothing is normalized or imputed, and a protein's features are summed.
  reads_features: true
  takes_counts: true
  options:
    depth:
      enum: [common, total, none]
      default: common
      description: >-
        What a sample's depth rests on: the proteins that the controls or denominators have too, or all its spectra.
        `none` takes all samples as equally deep.
joint:
  description: >-
    One test from the intensities, from which features were detected, and from whether a protein's features agree. It
    also tests proteins that one condition lacks.
  needs: [levelled]
  reads_features: true
  adapts: true  # to variances that differ between conditions, and to the error of a plex's reference
  options:
    bias:
      type: boolean
      default: true
      description: >-
        Where many proteins change strongly and the others differ more than their replicates explain, allow for that
        as a bias, so that changes of its size are not significant.
