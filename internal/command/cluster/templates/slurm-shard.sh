#!/bin/sh
# One shard. Started again, it goes on from its last checkpoint.
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --signal=B:USR1@30

# Slurm sends TERM to every process of the task, and USR1 to this script shortly before the time limit.
cancelled= late=
trap 'cancelled=yes' TERM
trap 'late=yes; kill -TERM "$child"' USR1

{{word .Program}} run {{word .Job}} --shard="$SLURM_ARRAY_TASK_ID/{{.Shards}}" {{words .Arguments}} &
{{template "await.sh"}}
# Slurm itself requeues after a node's failure or a preemption, but not when time
# runs out or the process alone is killed (status 137).
if [ -z "$cancelled" ] && [ "${SLURM_RESTART_COUNT:-0}" -lt {{.Restarts}} ]; then
  case $late:$status in
    yes:1?? | :137) scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID" ;;
  esac
fi
exit "$status"
