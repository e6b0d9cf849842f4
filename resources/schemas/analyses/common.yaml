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
  type: [string, array, "null"]
  items: {type: string}
  default: null
  description: >-
    One or a list of `reactome` and `go`, which are downloaded once, and of files: GMT, Reactome's table by accession,
    or GAF with OBO. It adds `enrichment.tsv` and its plots.
organism:
  enum: [human, mouse, rat, cow, pig, chicken, xenopus_tropicalis, zebrafish, fly, worm, dictyostelium, yeast, fission_yeast, arabidopsis, ecoli]
  default: human
  description: Whose gene sets `reactome`, `go` and Reactome's table give.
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
labels:
  type: array
  items: {type: string}
  default: []
  description: >-
    Genes, accessions or ids to name in the figures, as in `[TP53, P04637]`. A protein stands for its peptides or sites
    too. Changing them refits nothing.
max_plotted_comparisons:
  type: integer
  minimum: 0
  default: 12
  description: How many contrasts, baits or tests get figure files of their own, from the first. The tables keep all.
