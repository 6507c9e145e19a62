#!/usr/bin/env bash
# Python's own tools accept what tailbook writes, and tailbook reads theirs.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp notebooks/*.ipynb "$work"
cat >"$work/parameters.go" <<'GO'
// %% [markdown]
// # Levels

// %% tags=["parameters"]
level := 0.99

// %% tags=["raises-exception"] caption="A = B"
// %who
fmt.Println(level)
panic("expected")
GO
"$TAILBOOK" run -q "$work/parameters.go" -p level=0.95 -o "$work/parameters.ipynb"
python .ci/checks/formats.py "$TAILBOOK" "$work"/*.ipynb
