# A SLURM cluster with a shared file system. docs/clusters.md explains the settings.
executor: slurm
jobs: 50  # submissions at a time
cores: 4  # the most for one submission
retries: 2  # each asks for twice the memory and time of the attempt before
keep-going: true
latency-wait: 60
groups:
  sample_page: pages
group-components:
  pages: 100
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
