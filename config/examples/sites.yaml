# Phosphosites adjusted for their proteins, on simulated data. Both tables come from the same eight samples.
datasets:
  phospho:
    path: resources/example/sites/features.tsv.gz
    samples: resources/example/sites/samples.tsv
  proteome:
    path: resources/example/proteome/features.tsv.gz
    samples: resources/example/proteome/samples.tsv

analyses:
  sites:
    dataset: phospho
    adjust_for: proteome
