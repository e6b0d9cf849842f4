# Berg, McConnell, Hicks, Popescu and Popescu 2019, BMC Bioinformatics 20(Suppl 2):102
type: differential
level: feature
filter: {tukey_fences: 1.5}
normalization: none
imputation: {method: normal, draws: 100}
rollup: sum  # used only with `level: protein`
statistics: {method: moderated_t, fit: huber}
correction: bh
alpha: 0.05
min_log2_fc: 0.5
decision: vote
