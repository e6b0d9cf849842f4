type: object
required: [datasets]
properties:
  title:
    type: [string, "null"]
    default: null
    description: The name of the study, which heads the report.
  results:
    type: string
    default: results
    description: The folder that the results go to.
  seed:
    type: integer
    minimum: 0
    default: 1
    description: Fixes every random draw.
  datasets:
    type: object
    minProperties: 1
    additionalProperties: {include: dataset}
    description: The studies' files, each under a name of your choice.
  analyses:
    type: object
    additionalProperties: {}
    default: {}
    description: What to compute, each under a name of your choice. With none there is one, named `differential`.
