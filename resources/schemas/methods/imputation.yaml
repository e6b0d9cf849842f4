none:
  description: Leave the gaps.
normal:
  description: >-
    Draw around the row's mean in that condition, or around the lower Tukey fence of all values where the condition
    has none (Berg et al. 2019).
  needs: [groups, seed]
  options:
    draws: &draws
      type: integer
      minimum: 1
      default: 1
      description: The number of imputations that are tested and pooled.
downshift:
  description: Draw from a narrow normal distribution at the low end of each sample's values.
  needs: [seed]
  options:
    shift:
      type: number
      minimum: 0
      default: 1.8
      description: How far below the sample's mean the draws are centred, in standard deviations of the sample.
    width:
      type: number
      minimum: 0
      default: 0.3
      description: The standard deviation of the draws, in standard deviations of the sample.
    draws: *draws
min:
  description: Fill each gap with the lowest value seen.
  options:
    scope:
      enum: [feature, sample, global]
      default: sample
      description: Take the lowest value of the row, of the sample or of the whole table.
knn:
  description: Fill each gap with the mean of the most similar rows that have a value in that sample (Troyanskaya et al. 2001).
  options:
    neighbors:
      type: integer
      minimum: 1
      default: 10
      description: The number of rows that are averaged.
random_forest:
  description: Predict each sample's gaps from the other samples with random forests, iterated as in missForest (Stekhoven and Bühlmann 2012).
  needs: [seed]
  options:
    trees:
      type: integer
      minimum: 1
      default: 100
      description: The number of trees in each forest.
    max_iterations:
      type: integer
      minimum: 1
      default: 10
      description: The most passes over the samples.
temporal:
  description: >-
    For time courses: fill a series that has two thirds of its times from the neighbouring times, and any other from
    the median of the replicates (Du et al. 2008). A gap that neither can fill stays.
  needs: [series]
  options:
    interpolation:
      enum: [time, average]
      default: time
      description: >-
        `time` takes the straight line between the two neighbours at the gap's real time. `average` takes their mean
        wherever the gap lies, as the paper does.
    cluster_radius:
      type: number
      exclusiveMinimum: 0
      default: 1.0
      description: A replicate that lies further than this from the replicates' median, in log2, is an outlier.
    min_cluster:
      type: integer
      minimum: 1
      default: 2
      description: The fewest replicates whose median may fill a gap. They must also outnumber the outliers.
