# One computer. docs/clusters.md explains the settings.
cores: all
resources:
  mem_mb: 8000  # for all running jobs together; a job that asks for more runs alone
keep-going: true
