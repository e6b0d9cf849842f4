type: object
properties:
  factor: &factor
    type: string
    description: >-
      The column of the sheet, `condition` by default. Alone, it asks for an F-test of all its levels, or for the
      slope of a `numeric` column.
  numerator: &numerator
    type: string
    description: The level that a positive `log2_fc` is higher in.
  denominator: &denominator
    type: string
    description: The level that it is compared with.
  weights: &weights
    type: object
    minProperties: 2
    additionalProperties: {type: number}
    description: "A weight for each level, adding up to zero, as in `{a: 1, b: -1/2, c: -1/2}`."
  within:
    type: object
    additionalProperties: {type: string}
    description: >-
      Levels of other factors at which to compare, as in `{genotype: wt}`. Without it, the contrast is averaged over
      the levels of the factors that it interacts with.
  interaction:
    type: array
    minItems: 2
    items:
      type: object
      properties: {factor: *factor, numerator: *numerator, denominator: *denominator, weights: *weights}
    description: >-
      Two or more contrasts of different factors, written as above. It tests how the first differs along the others.
