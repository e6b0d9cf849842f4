# Three baits against an IgG control, on simulated data. Each lysate was split between the four pull-downs.
datasets:
  simulated:
    path: resources/example/pulldown/features.tsv.gz
    samples: resources/example/pulldown/samples.tsv

analyses:
  pulldown:
    type: pulldown
    control: IgG
    block: lysate
