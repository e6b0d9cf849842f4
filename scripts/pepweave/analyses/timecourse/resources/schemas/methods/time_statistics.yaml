moderated_f:
  description: An F-test of the spline against a flat line, with variances shrunk towards a prior fitted on all rows.
edge:
  description: The statistic (SS0 - SS1) / SS1 with a null from resampled residuals, pooled over the rows (Storey et al. 2005).
  needs: [seed]
  options:
    rounds:
      type: integer
      minimum: 10
      maximum: 100000
      default: 1000
      description: The bootstrap rounds for each row.
