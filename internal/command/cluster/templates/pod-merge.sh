# The merge. One Job cannot depend on another, so it waits for each shard's mark on the volume.
trap 'exit 130' TERM
until [ "$(ls {{word .Ended}} 2>/dev/null | wc -l)" -ge {{.Shards}} ]; do sleep 2; done

trap 'kill -TERM "$child"' TERM
aggregate merge {{words .Arguments}} &
{{template "await.sh"}}
if [ "$status" -le 3 ]; then rm -r {{word .Ended}}; fi
exit "$status"
