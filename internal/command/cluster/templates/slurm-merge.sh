#!/bin/sh
# The merge. It starts however the shards ended, so that it can name those that are missing.
# Started again, it goes on from the last checkpoint of its second pass.
{{template "slurm-task.sh"}}
{{word .Program}} merge {{words .Arguments}} >merge.out &
{{template "await.sh"}}
shards_are_done() { [ "$(ls | grep -c '^shard-.*\.done$')" -ge {{.Shards}} ]; }
may_fail_again() { echo "$status" >>merge.failures && [ "$(wc -l <merge.failures)" -le {{.Restarts}} ]; }
worth_another_try() {
  case $late:$status in
    # A second pass is as much work as all the shards, so it gets as many turns as they do together.
    yes:1??) [ "${SLURM_RESTART_COUNT:-0}" -lt $((({{.Restarts}} + 1) * {{.Shards}})) ] ;;
    :137) may_fail_again ;;
    *:1) shards_are_done && may_fail_again ;;
    *) false ;;
  esac
}

case $cancelled:$status in
  # The run is published, so the copy of the program is no longer needed.
  *:0 | *:3) rm -f ./aggregate ;;
  yes:*) exit "$status" ;;
  *) if worth_another_try && scontrol requeue "$SLURM_JOB_ID"; then exit "$status"; fi ;;
esac
echo "$status" >merge.status
exit "$status"
