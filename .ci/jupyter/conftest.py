"""Registers $TAILBOOK with a Jupyter that sees nothing of the user's own."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def tailbook() -> str:
    return str(Path(os.environ["TAILBOOK"]).resolve())


@pytest.fixture(scope="session", autouse=True)
def installed(tailbook: str, tmp_path_factory: pytest.TempPathFactory) -> Iterator[None]:
    with pytest.MonkeyPatch.context() as patch:
        for name in ("JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
            patch.setenv(name, str(tmp_path_factory.mktemp("home")))
        subprocess.run([tailbook, "install"], check=True)
        yield


@pytest.fixture
def tour(tmp_path: Path) -> Path:
    """A copy of the tour, beside its data."""
    shutil.copytree(ROOT / "notebooks/data", tmp_path / "data")
    return Path(shutil.copy(ROOT / "notebooks/tour.ipynb", tmp_path))
