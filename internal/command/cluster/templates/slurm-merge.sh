#!/bin/sh
# The merge. It starts however the shards ended, so that it can name those that are missing.
#SBATCH --requeue
#SBATCH --open-mode=append

{{word .Program}} merge {{words .Arguments}} >merge.out
status=$?
echo "$status" >merge.status
# The run is published, so the copy of the program is no longer needed.
case $status in 0 | 3) rm -f ./aggregate ;; esac
exit "$status"
