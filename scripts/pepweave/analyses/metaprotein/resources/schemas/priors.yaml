type: object
additionalProperties: false
properties:
  own_count:
    type: number
    exclusiveMinimum: 0
    default: 500
    description: The Dirichlet constant of the factor that a feature's identification names.
  other_count:
    type: [number, "null"]
    exclusiveMinimum: 0
    default: null
    description: That of every other factor. By default they share a tenth. The paper has 1 in its text and 0.01 in its specification.
  mean:
    type: [number, "null"]
    default: null
    description: The prior mean of a feature's log2 level. By default, the mean of all values.
  mean_variance:
    type: number
    exclusiveMinimum: 0
    default: 100
    description: Its variance, and that of a loading on a `known` column.
  loading:
    type: [number, "null"]
    default: null
    description: The prior mean of a feature's loading. By default 0.6 s, where s is the features' median standard deviation.
  loading_variance:
    type: [number, "null"]
    exclusiveMinimum: 0
    default: null
    description: Its variance. By default 0.4 s².
  dense_variance:
    type: [number, "null"]
    exclusiveMinimum: 0
    default: null
    description: The prior variance of a loading on an unknown dense factor. By default 0.1 s².
  noise_shape:
    type: number
    exclusiveMinimum: 0
    default: 2
    description: The shape of the gamma prior of a feature's precision.
  noise_rate:
    type: [number, "null"]
    exclusiveMinimum: 0
    default: null
    description: Its rate. By default 0.3 s².
