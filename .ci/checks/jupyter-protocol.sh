#!/usr/bin/env bash
# Tests the kernel with jupyter_kernel_test, and with jupyter_client over tcp and ipc.
set -euo pipefail
python -m pytest -q -p no:cacheprovider .ci/jupyter/test_conformance.py .ci/jupyter/test_duties.py
