sum:
  description: The sum of the features' linear intensities.
mean:
  description: The mean of the features' log2 values.
median:
  description: The median of the features' log2 values.
top3:
  description: The mean linear intensity of the protein's most intense features, which are the same in every sample.
  options:
    top:
      type: integer
      minimum: 1
      default: 3
      description: The number of features.
median_polish:
  description: The sample effects of Tukey's median polish, which allows for each feature's own level and resists outliers.
maxlfq:
  description: The profile that best fits the median feature ratios of all pairs of samples (Cox et al. 2014).
weighted:
  description: A robust mean of the features, each weighted by its noise. It keeps each value's precision for `joint`.
  needs: [design]
