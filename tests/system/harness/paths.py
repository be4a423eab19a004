"""Where the programs under test and the outside material are."""
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
BUILD = Path(os.environ.get("LSRD_BUILD", ROOT / "build")).resolve()
RELEASE_BUILD = Path(os.environ.get("LSRD_RELEASE_BUILD", ROOT / "build")).resolve()


def program(name, release=False):
    """The path of a program; `release` asks for the build without sanitizers."""
    path = (RELEASE_BUILD if release else BUILD) / name
    if not path.is_file():
        variable = "LSRD_RELEASE_BUILD" if release else "LSRD_BUILD"
        pytest.fail(f"{path} is missing: build it, or set {variable}", pytrace=False)
    return str(path)


def shared(relative):
    """A path in ../shared. Skips the test where it is missing."""
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"../shared/{relative} is missing")
    return path
