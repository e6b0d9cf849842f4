none:
  description: Leave the ratios as they are. Right for an enrichment, in which most proteins change one way.
median:
  description: Centre each run's protein ratios on their median.
  options:
    between_runs: &between_runs
      enum: [none, scale, quantile]
      default: none
      description: Afterwards give the runs the same spread, or the same distribution.
loess:
  description: Take out each run's lowess curve of ratio on abundance.
  options:
    span: &span
      type: number
      exclusiveMinimum: 0
      maximum: 1
      default: 0.3
      description: The share of the proteins in each local fit.
    between_runs: *between_runs
auto:
  description: "`loess` if any run's ratios clearly drift with abundance, else `median`. The log says which, and why."
  options:
    span: *span
    between_runs: *between_runs
