type: object
additionalProperties: false
properties:
  min_size:
    type: integer
    minimum: 2
    default: 5
    description: A set is tested if at least this many of its proteins have a result.
  max_size:
    type: integer
    minimum: 2
    default: 500
    description: A set is tested if at most this many of its proteins have a result.
  alpha:
    type: number
    exclusiveMinimum: 0
    exclusiveMaximum: 1
    default: 0.05
    description: The false discovery rate at which a set is significant.
  copies:
    type: object
    additionalProperties: {type: string, pattern: "^[0-9a-f]{16}$"}
    default: {}
    description: "For `reactome` or `go`, the only copy to use, as `collections.tsv` names it. Put it in quotes."
