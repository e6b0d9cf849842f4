references:
  type: array
  items: {type: string}
  default: []
  description: Proteins to screen for, each alone, by accession or gene.
marker_sets:
  type: object
  additionalProperties: {type: array, minItems: 1, items: {type: string}}
  default: {}
  description: "References that are pooled, each set under a name, as in `{proteasome: [PSMA1, PSMB2]}`."
compartments:
  type: [string, "null"]
  default: null
  description: >-
    A table of markers, with the columns `protein` and `compartment`. Each protein then gets a compartment and a
    probability, in `compartments.tsv`. It needs no `references`.
positives:
  type: array
  items: {type: string}
  default: []
  description: Proteins known to behave like the references. They serve only to score the ranking, in `recovery.tsv`.
normalization:
  stage: normalization
  default: none
  description: How shifts between channels are removed before each profile is divided by its sum.
imputation:
  like: differential
  description: How gaps are filled before `gaps` applies.
gaps:
  enum: [replace, drop]
  default: replace
  description: "`replace` gives a zero or gap a small share, in a profile with two or more values. `drop` drops the profile."
min_profiles:
  type: integer
  minimum: 1
  default: 2
  description: Keep a protein that has this many spectra or peptides with a profile.
cluster_level:
  type: number
  exclusiveMinimum: 0
  maximum: 1
  default: 0.01
  description: A node of the tree is split if the Dirichlet test's p-value is at most this.
largest_tree:
  type: integer
  minimum: 100
  maximum: 40000
  default: 5000
  description: More profiles than this are first split by k-means. A tree of 20,000 needs 1.6 GB.
distance:
  stage: distance
  default: whitened
  description: How proteins are compared; see `distance` below.
quantile:
  type: number
  exclusiveMinimum: 0
  maximum: 0.5
  default: 0.01
  description: The quantile of the distances at which the shortlist ends.
cutoff:
  enum: [empirical, beta]
  default: empirical
  description: Whether that is a quantile of the distances themselves, or of a beta distribution fitted to them.
resamples:
  type: integer
  minimum: 0
  maximum: 1000
  default: 100
  description: How often the spectra are resampled to measure each rank's stability.
full_matrix:
  type: boolean
  default: false
  description: Also write `distances.tsv`, with every pair of proteins.
