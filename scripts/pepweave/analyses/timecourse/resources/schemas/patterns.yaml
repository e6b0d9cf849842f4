type: object
additionalProperties: false
properties:
  cut_height:
    type: number
    exclusiveMinimum: 0
    default: 0.25
    description: Where the trees of peptides and of replicates are cut, as a root mean square difference of curves scaled from 0 to 1.
  min_peptides:
    type: integer
    minimum: 1
    default: 2
    description: A replicate has a pattern if its largest cluster has this many significant peptides.
  min_peptide_share:
    type: number
    minimum: 0
    maximum: 1
    default: 0.5
    description: The largest cluster must also hold this share of the protein's significant peptides in that replicate. With `fallback`, a pattern needs this share of all its peptides too.
  min_replicate_share:
    type: number
    minimum: 0
    maximum: 1
    default: 0.5
    description: The share of a group's replicates whose patterns must form one cluster to give the protein's pattern.
  continuous:
    type: boolean
    default: false
    description: Compare reconstructed curves on an even grid, as the paper does, so that long intervals weigh more. Otherwise each sampled time weighs the same.
  fallback:
    type: boolean
    default: true
    description: A protein whose peptides give no pattern gets that of its roll-up.
  use_imputed:
    type: boolean
    default: false
    description: Make the patterns of imputed values too, as the paper does, which flattens short peaks. Otherwise they only help to cluster the peptides.
  max_correlation:
    type: number
    minimum: -1
    maximum: 1
    default: 0.8
    description: A peptide that leaves the cluster in most replicates is discordant if its mean curve correlates with the pattern by less than this.
  shapes:
    type: [integer, "null"]
    minimum: 1
    default: null
    description: Into how many shapes the significant patterns are grouped. By default 1 to 8, chosen from the data.
