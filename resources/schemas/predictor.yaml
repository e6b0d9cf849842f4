type: object
additionalProperties: false
properties:
  folds:
    type: integer
    minimum: 2
    default: 5
    description: The folds of the cross-validation. Each class needs at least as many samples.
