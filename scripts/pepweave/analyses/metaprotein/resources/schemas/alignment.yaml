type: object
additionalProperties: false
properties:
  by:
    enum: [auto, identifier]
    default: auto
    description: >-
      `auto` matches the shared identifications, and then the other features by m/z, retention time and charge where both
      tables have them. `identifier` stops after the first step.
  prior:
    type: number
    exclusiveMinimum: 0
    exclusiveMaximum: 1
    default: 0.5
    description: >-
      The prior chance that the new cohort has a given feature of the model. A lower one stops the matching sooner. It is
      capped at twice the share that the data show.
  max_ppm:
    type: number
    exclusiveMinimum: 0
    default: 100
    description: Features whose m/z differ by more than this are never matched, even if they have the same name.
  across_identifications:
    type: boolean
    default: false
    description: Let m/z and retention time match two features that were identified as different things.
  min_share:
    type: number
    minimum: 0
    maximum: 1
    default: 0.05
    description: A cohort with less than this share of the model's features, or fewer than 10, is refused. Below half, there is a warning.
  centre:
    enum: [auto, cohort, training]
    default: auto
    description: >-
      What a feature's values are compared with. `cohort` takes its mean in the new cohort, which removes the instrument's
      effect but assumes a similar mix of classes. `training` takes its mean in the training cohort, with an offset for
      each sample. `auto` is `cohort` from 10 samples upwards.
