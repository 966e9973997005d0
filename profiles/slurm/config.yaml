# Use with --workflow-profile profiles/slurm. docs/cluster.md says what to change for your cluster.
executor: slurm
jobs: 200
local-cores: 1
retries: 2  # each attempt asks for twice the memory and time
keep-going: true
latency-wait: 60
rerun-incomplete: true
scheduler: greedy
max-checksum-file-size: 1TB  # so that touching or copying the study runs nothing again
show-failed-logs: true

# squeue needs no accounting database, and notices a cancelled job.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 10

# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition
