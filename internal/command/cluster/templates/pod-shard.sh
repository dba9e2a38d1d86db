# One shard. Started again, it goes on from its last checkpoint.
job=${TMPDIR:-/tmp}/job.yaml
cat "$(dirname "$0")"/job.gz.* | gunzip >"$job" || exit

trap 'kill -TERM "$child"' TERM
aggregate run "$job" --shard="$JOB_COMPLETION_INDEX/{{.Shards}}" {{words .Arguments}} &
{{template "await.sh"}}
# Tell the merge how this shard ended, unless it will start again.
case $status in
  0 | 2 | 3) ;;
  130) exit "$status" ;;
  *) [ "${EARLIER_FAILURES:-0}" -ge {{.Restarts}} ] || exit "$status" ;;
esac
mkdir -p {{word .Ended}} && echo "$status" >{{word .Ended}}/"$JOB_COMPLETION_INDEX" || exit
exit "$status"
