# How each result table begins, by which a results folder that has no receipts is taken up.
abundances: id protein gene
abundances_adjusted: id protein gene
alignment: dataset feature model_feature
assay_agreement: assay name method
assay_peptides: rank feature protein
assay_values: assay name method
baits: bait status n_interactors
batch_messages: level text
carry_over: sample features_seen features_share
clusters: cluster n_profiles sample
collections: collection organism release
comparison: variant
compartment_profiles: compartment is_marker sample
compartment_scores: compartment n_markers n_assigned
compartments: protein gene compartment
convergence: round stage D
correlations: sample other correlation
cv: condition condition_number stage
dense: factor sample score
detection: runs count at_least
differential: contrast id protein
discordant: protein gene feature
distances: protein
dominant: protein gene metaprotein
drift: id sample role
enrichment: contrast test set
evaluation: contrast variant varied
example_features: kind name feature
example_profiles: protein feature sample
examples: stage id protein
features: feature protein gene
filtered: step reason removed
fold_changes: contrast fold_change above
gaps: mean_log2 lowest_log2 highest_log2
heatmap: view id name
injections: sample role condition
interactors: bait id protein
kinase_messages: level text
kinase_sites: kinase id protein
kinases: contrast kinase score
known_truth: contrast id protein
ma_plots: sample stage abundance
means: id mean_log2
members: protein feature group
memberships: feature protein metaprotein
messages: level text
metaproteins: metaprotein gene size
moderation: contrast id protein
motifs: motif site_of n_with
observation_counts: stage band features
patterns: id protein gene
pca: sample condition component
pca_adjusted: sample is_qc factor
pca_pools: sample condition component
performance: dataset curve n_positive
pools: feature protein gene
power: contrast replicates log2_fc
predictions: dataset sample outcome
profiles: protein n_profiles sample
q_curve: contrast q calls
ratios: id protein gene
recovery: reference method n_proteins
reference_correlations: group replicate time
relabelling: round feature protein
roc: dataset curve false_positive_rate
rollups: protein gene metaprotein
run_agreement: contrast first_group second_group
runs: sample run labels
sample_sheet: sample
samples: sample condition condition_number
scores: dataset metaprotein sample
screens: reference n_markers n_proteins
shapes: id protein gene
sheet: sample
signatures: protein cluster n_profiles
similarity: reference protein gene
single_label: feature protein gene
slopes: group replicate time
split_proteins: protein gene plex
tests: contrast test correction
time_changes: id protein gene
timecourse: test id protein
timecourse_features: test id protein
variance: factor role levels
warnings: check sample text
