#!/usr/bin/env bash
# Drives JupyterLab in headless Chromium.
set -euo pipefail
python -m pytest -q -p no:cacheprovider .ci/jupyter/test_lab.py
