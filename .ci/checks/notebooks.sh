#!/usr/bin/env bash
# Each committed notebook gives its stored outputs, and the same bytes on 1, 2
# and 8 threads. The papers are compared only when their tables are at hand;
# without them they run on their simulated samples.
set -euo pipefail
raw=$PWD/../shared/raw
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -R notebooks/*.ipynb notebooks/data "$work"
cd "$work"

if [ -d "$raw" ]; then
  "$TAILBOOK" check get-data.ipynb -p "rawDir=$raw"
  for threads in 1 2 8; do
    GOMAXPROCS=$threads "$TAILBOOK" run -q get-data.ipynb -p "rawDir=$raw" -o "$threads.out.ipynb"
    cmp 1.out.ipynb "$threads.out.ipynb"
  done
  rm ./*.out.ipynb
else
  echo "get-data.ipynb: skipped, since its downloads are not at hand"
fi
rm get-data.ipynb

for notebook in *.ipynb; do
  if ! report=$(GOMAXPROCS=2 "$TAILBOOK" check "$notebook"); then
    # Only a table that get-data has had no chance to write is excused.
    if [ -d "$raw" ] || [[ $report != *"is missing"* ]]; then
      echo "$report"
      exit 1
    fi
  fi
  echo "$report"
  GOMAXPROCS=1 "$TAILBOOK" run -q "$notebook" -o 1.out.ipynb &
  GOMAXPROCS=2 "$TAILBOOK" run -q "$notebook" -o 2.out.ipynb
  GOMAXPROCS=8 "$TAILBOOK" run -q "$notebook" -o 8.out.ipynb
  wait $!
  cmp 1.out.ipynb 2.out.ipynb
  cmp 1.out.ipynb 8.out.ipynb
  echo "$notebook: the same bytes on 1, 2 and 8 threads"
done
