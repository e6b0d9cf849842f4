type: object
additionalProperties: false
properties:
  changed_share:
    type: number
    exclusiveMinimum: 0
    exclusiveMaximum: 1
    default: 0.1
    description: The share of the proteins that are taken to change. At one false discovery rate, fewer changes are harder to find.
  replicates:
    type: array
    items: {type: integer, minimum: 2, maximum: 100000}
    default: []
    description: Sizes of a group to list beside the usual ones, which go from 2 to 100.
  log2_fc:
    type: array
    items: {type: number, exclusiveMinimum: 0, maximum: 20}
    default: []
    description: Sizes of change to list beside 1.2-, 1.5-, 2- and 4-fold.
  contrasts:
    type: array
    items: {type: string}
    default: []
    description: The contrasts to list. By default the first 8.
