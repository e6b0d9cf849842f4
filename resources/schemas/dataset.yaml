type: object
required: [path, samples]
properties:
  path:
    type: array
    minItems: 1
    items: {type: string}
    description: The table of quantities, or a list of such tables. Relative to the working directory.
  samples:
    type: string
    description: The sample sheet, with a column `sample` and then any others.
  format:
    enum: [auto, wide, long]
    default: auto
    description: The layout of the table. `auto` recognises it by its header.
