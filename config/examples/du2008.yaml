# A simulated study in the design of Du et al. 2008: ten uneven times, each prepared once and injected in five blocks
# of runs. The default takes up the sheet's column `preparation`. The preset counts injections as replicates, and warns.
datasets:
  simulated:
    path: resources/example/time_course/features.tsv.gz
    samples: resources/example/time_course/samples.tsv

analyses:
  course: {type: timecourse, time: time, replicate: replicate}
  as_published: {preset: du2008, time: time, replicate: replicate}
