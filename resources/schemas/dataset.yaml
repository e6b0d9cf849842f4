type: object
required: [path, samples]
properties:
  path:
    type: array
    minItems: 1
    items: {type: string}
    description: The table of quantities, or a list of such tables. Relative to the working directory, or to the home folder after `~/`.
  samples:
    type: string
    description: The sample sheet, with a column `sample` and then any others.
  format:
    enum:
      [auto, matrix, long, long_run, wide,
       peaks, peaks_features, peaks_peptides, peaks_proteins, alphadia, alphadia_precursors, alphadia_precursor_matrix,
       alphadia_pg_matrix, flashlfq, flashlfq_peaks, flashlfq_peptides, flashlfq_proteins, metamorpheus_proteins,
       openswath, proline, proline_ions, proline_peptides, proline_proteins, quantms,
       diann, diann_report, diann_pr_matrix, diann_pg_matrix, diann_site_matrix,
       diann_gene_matrix, spectronaut, spectronaut_long, spectronaut_pivot, fragpipe, fragpipe_tmt_integrator, fragpipe_psm,
       fragpipe_msstats_tmt, fragpipe_sites, fragpipe_ion, fragpipe_modified_peptide, fragpipe_peptide, fragpipe_protein,
       proteome_discoverer, proteome_discoverer_psms, proteome_discoverer_peptide_groups, proteome_discoverer_proteins,
       maxquant, maxquant_evidence, maxquant_sites, maxquant_peptides, maxquant_protein_groups, msstats, msstats_tmt,
       msstats_label_free, skyline, skyline_pivot, sage, sage_lfq_parquet, sage_tmt, progenesis, mztab, census,
       olink, somascan, gct]
    default: auto
    description: The engine that wrote the table, or the table's own name. `auto` recognises it by its header.
  quantity:
    type: [string, "null"]
    default: null
    description: Which of the export's quantities to take, such as `LFQ intensity`. The log says which was taken.
  scale:
    enum: [auto, linear, log2, log10, ln]
    default: auto
    description: The scale of the quantities. `auto` takes the format's own, and stops if linear values look like logarithms.
  columns:
    type: object
    default: {}
    properties:
      feature: {type: array, items: {type: string}, description: The columns that together name a row.}
      protein: {type: string, description: The column of proteins.}
      gene: {type: string, description: The column of genes.}
    description: "The identifier columns of a plain matrix, as in `{feature: [Sequence, Charge], protein: Accession, gene: Gene}`."
  decoys:
    enum: [drop, keep]
    default: drop
    description: Rows that the export or their accessions mark as decoys.
  contaminants:
    enum: [drop, keep]
    default: drop
    description: Rows that the export or their accessions mark as contaminants.
  placeholders:
    enum: [drop, keep]
    default: drop
    description: >-
      A constant that was written for gaps, such as 1, and the features of a protein that a spreadsheet has named by a
      date which two genes become. `keep` takes them as data.
  identifications:
    enum: [confident, all]
    default: confident
    description: "`all` turns off every filter on the quality of an identification, the four below among them."
  max_q_value:
    type: number
    minimum: 0
    maximum: 1
    default: 0.01
    description: The largest q-value of an identification, where the export gives one.
  min_localization:
    type: number
    minimum: 0
    maximum: 1
    default: 0.75
    description: The smallest probability that a site is placed right, where the export gives one.
  max_interference:
    type: number
    minimum: 0
    maximum: 1
    default: 0.5
    description: The largest share of co-isolated signal in a reporter spectrum, where the export gives it.
  min_score:
    type: number
    default: 13
    description: Progenesis peptides need a score above this, as in Berg et al. 2019.
  repeats:
    enum: [auto, sum, max, keep]
    default: auto
    description: >-
      What to do with several rows of one feature in one run, such as its spectra. `keep` makes each a feature of its
      own. `auto` does what suits the format.
  proteins:
    type: [string, "null"]
    default: null
    description: The Progenesis protein export that goes with a peptide export, for the parsimony between accessions.
  fasta:
    type: [string, "null"]
    default: null
    description: The protein sequences, for `sites` and for the places of a metaprotein predictor's peptides.
  annotation:
    type: [string, "null"]
    default: null
    description: >-
      A FASTA file or a table that gives genes and descriptions by accession, in place of the export's. Without it,
      `fasta` fills those that the export lacks.
  sites:
    type: [object, "null"]
    default: null
    required: [residues]
    properties:
      residues: {type: string, description: "The amino acids that can be sites, such as `STY`."}
      with: {type: [string, "null"], default: null, description: The modification that marks a site.}
      without: {type: [string, "null"], default: null, description: The blocking group whose absence marks a site.}
    description: >-
      Sums peptides by their sites in the `fasta`: `{residues: STY, with: Phospho}`, or for the reversibly oxidized
      cysteines of Berg et al. 2019, `{residues: C, without: Carbamidomethyl}`.
  decimal:
    enum: [null, ".", ","]
    default: null
    description: The decimal mark, for columns that do not show their own.
  encoding:
    type: [string, "null"]
    default: null
    description: The text encoding, such as `cp1250`, for files that are neither Unicode nor Western European.
  worksheet:
    type: [string, "null"]
    default: null
    description: The worksheet of a workbook. By default, the first that has a known header.
