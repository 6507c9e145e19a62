#!/usr/bin/env bash
# The sweep of docs/publishing.md, with GNU parallel, read back into one frame.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -R notebooks/data "$work"
block() { awk -v mark="$1" '/^```/ { if (index(text, mark)) { printf "%s", text; exit }; text = ""; next } { text = text $0 "\n" }' docs/publishing.md; }
block 'display.Record(' >"$work/var.go"
block 'parallel --keep-order' >"$work/sweep.sh"
mkdir "$work/bin"
ln -s "$TAILBOOK" "$work/bin/tailbook"
cd "$work"
PATH=$work/bin:$PATH PARALLEL_HOME=$work bash -e sweep.sh

cat >verify.go <<'GO'
grid := must(dataset.Read("grid.jsonl"))
levels, risks := must(grid.Column("level")), must(grid.Column("var"))
r := must(must(must(dataset.Read("data/sp500.csv")).Series("close")).LogReturns())
want := must(must(margins.Fit(ctx, r.Values, margins.Spec{ARCH: 1, GARCH: 1, Dist: margins.StudentT})).VaR(0.99))
if grid.Len() != 6 || levels[5] != 0.99 || risks[5] != want || risks[0] >= risks[5] {
	log.Fatal("the sweep gave ", levels, risks, "; its last VaR should be ", want)
}
grid
GO
"$TAILBOOK" run verify.go
