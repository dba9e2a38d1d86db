# The merge. One Job cannot depend on another, so it waits for each shard's mark on the volume.
# Started again, it goes on from the last checkpoint of its second pass.
marks={{word .Ended}}
trap 'exit 130' TERM
# An earlier pod may have published the run and removed the marks just before it was evicted.
until grep -qsF {{word .RunID}} {{word .Out}}/manifest.json; do
  ended=$(($(ls "$marks" 2>/dev/null | wc -l)))
  [ "$ended" -lt {{.Shards}} ] || break
  if [ "$ended" != "${told-}" ]; then
    printf {{if .JSONLog}}'{"time":"%s","level":"INFO","msg":"%s","event":"note"}\n' "$(date -u +%FT%TZ)"{{else}}'%s\n'{{end}} \
      "Waiting for the shards: $ended of {{.Shards}} have ended." >&2
    told=$ended
  fi
  sleep 2
done

trap 'kill -TERM "$child"' TERM
aggregate merge {{words .Arguments}} &
{{template "await.sh"}}
case $status in
  0 | 3) rm -rf "$marks" ;;
  # Status 1 starts another pod, which is of no use if a shard has failed for good.
  1) if grep -qrsvx 0 "$marks"; then exit 2; fi ;;
esac
exit "$status"
