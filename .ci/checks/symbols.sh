#!/usr/bin/env bash
# Fails if the generated symbols, type data or doc comments are out of date.
set -euo pipefail
go run ./stdlib/symbols/extract -builtin all -check
