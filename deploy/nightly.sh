#!/bin/sh
# Runs a job into FOLDER/DATE, one folder for each date.
#
#   nightly.sh JOB FOLDER [DATE [flags of aggregate run]]
#
# DATE is today unless given. Run again after a correction, it replaces that date's
# folder, so a dashboard on FOLDER/*/measures never counts a day twice. Run again
# after a crash, it goes on from the checkpoint.
set -eu
if [ $# -lt 2 ]; then
  echo "usage: $0 JOB FOLDER [DATE [flags of aggregate run]]" >&2
  exit 2
fi
job=$1 folder=$2 date=${3:-$(date +%F)}
shift $(($# < 3 ? 2 : 3))
exec aggregate run --as-of="$date" --out="$folder/$date" --resume --force "$@" -- "$job"
