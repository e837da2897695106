"""Installs en_core_web_sm, which tests and benchmarks run beside, from conda-forge's package.

A copy that this environment already has is left as it is.
"""

import shutil
import subprocess
import sys
import sysconfig
import tempfile
from importlib.util import find_spec
from pathlib import Path

PEER = "en_core_web_sm"


def main() -> None:
    if find_spec(PEER):
        return
    if not shutil.which("micromamba"):
        sys.exit(f"Install micromamba, or else run: python -m spacy download {PEER}")
    print(f"Installing {PEER} from conda-forge", file=sys.stderr)
    with tempfile.TemporaryDirectory() as scratch:
        prefix = Path(scratch, "peer")
        # Without its dependencies, which would be a second Python and a second spaCy.
        options = "--quiet --yes --no-deps --override-channels --channel conda-forge".split()
        command = ["micromamba", "create", *options, "--prefix", prefix, f"spacy-model-{PEER}=3.8"]
        subprocess.run(list(map(str, command)), check=True)
        (record,) = prefix.rglob(f"{PEER}-*.dist-info")
        for folder in (record, record.with_name(PEER)):
            shutil.copytree(folder, Path(sysconfig.get_path("purelib"), folder.name))


if __name__ == "__main__":
    main()
