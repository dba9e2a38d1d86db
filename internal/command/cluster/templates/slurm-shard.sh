#!/bin/sh
# One shard. Started again, it goes on from its last checkpoint.
{{template "slurm-task.sh"}}
{{word .Program}} run {{word .Job}} --shard="$SLURM_ARRAY_TASK_ID/{{.Shards}}" {{words .Arguments}} &
{{template "await.sh"}}
if [ "$status" -eq 0 ]; then : >"shard-$SLURM_ARRAY_TASK_ID.done"; fi

# Slurm itself requeues after a node's failure, but not when time runs out, the process
# alone is killed (status 137), or it meets a dead node's lock or a full disk (status 1).
if [ -z "$cancelled" ] && [ "${SLURM_RESTART_COUNT:-0}" -lt {{.Restarts}} ]; then
  case $late:$status in
    yes:1?? | :137 | *:1) scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID" ;;
  esac
fi
exit "$status"
