type: object
additionalProperties: false
properties:
  folds:
    type: integer
    minimum: 2
    default: 5
    description: The folds of the cross-validation. Each class needs at least as many samples, and survival as many events.
  draws:
    type: integer
    minimum: 1
    default: 20
    description: The posterior draws that each get a search. The predictor is their average, and the band their spread.
  permutations:
    type: integer
    minimum: 0
    maximum: 100000
    default: 99
    description: Cross-validations with permuted outcomes, which take most of the time. The least p-value is 1 / (this + 1).
  expected_size:
    type: number
    exclusiveMinimum: 0
    default: 10
    description: The number of metaproteins that a small model is expected to hold before the outcome is seen.
  coefficient_sd:
    type: number
    minimum: 0.01
    maximum: 10
    default: 1
    description: The prior spread of a coefficient, in log odds for one standard deviation of a score. Other outcomes scale it to their noise.
  diffuse:
    type: number
    minimum: 0
    maximum: 0.999
    default: 0.5
    description: >-
      The prior probability that every metaprotein has a small effect. With 0, only small models are averaged, as in the
      paper.
  dense:
    type: boolean
    default: false
    description: Offer the unknown dense factors as predictors too. They may hold a broad outcome, but also a batch.
  steps:
    type: integer
    minimum: 1
    maximum: 100000
    default: 20
    description: The steps of each search. A step adds, drops or swaps one metaprotein.
  models:
    type: integer
    minimum: 1
    maximum: 10000
    default: 200
    description: The best small models that each search keeps.
