# One shard. Started again, it goes on from its last checkpoint.
job=${TMPDIR:-/tmp}/job.yaml
cat "$(dirname "$0")"/job.gz.* | gunzip >"$job" || exit

trap 'kill -TERM "$child"' TERM
aggregate run "$job" --shard="$JOB_COMPLETION_INDEX/{{.Shards}}" {{words .Arguments}} &
{{template "await.sh"}}
# Tell the merge, unless this shard was stopped and will start again.
if [ "$status" -le 3 ]; then
  mkdir -p {{word .Ended}} && : >{{word .Ended}}/"$JOB_COMPLETION_INDEX" || exit
fi
exit "$status"
