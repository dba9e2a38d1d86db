child=$!
# A trapped signal ends `wait` while the child still saves its work.
while wait "$child"; status=$?; kill -0 "$child" 2>/dev/null; do :; done
