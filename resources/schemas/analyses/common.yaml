type:
  type: string
  default: differential
  description: The kind of analysis.
preset:
  type: [string, "null"]
  default: null
  description: A paper's pipeline as published. Any key beside it overrides the preset's.
dataset:
  type: [string, "null"]
  default: null
  description: The entry of `datasets` to analyse. It may be left out when there is one.
subset:
  type: object
  additionalProperties: {type: array, minItems: 1, items: {type: string}}
  default: {}
  description: "Keeps the samples that have one of the given values in each column, as in `{tissue: [liver]}`."
filter:
  stage: filter
  default: {}
  description: Which features to keep.
gene_sets:
  type: [string, "null"]
  default: null
  description: A GMT file of gene sets, whose members are genes or accessions. It adds `enrichment.tsv` and its plots.
enrichment:
  include: enrichment
  default: {}
  description: How the `gene_sets` are tested; see `enrichment` below.
kinases:
  type: [string, "null"]
  default: null
  description: >-
    A table of enzymes and their sites, from SIGNOR, PhosphoSitePlus or OmniPath. It adds `kinases.tsv` and its plots to
    a differential, ratio or time course analysis of sites.
min_kinase_sites:
  type: integer
  minimum: 1
  default: 5
  description: The fewest measured sites for one of the `kinases` to be scored.
