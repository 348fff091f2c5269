"""Running the manual's commands other than `railrisk`, with no download and no change to the checkout."""

import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from install import bootstrap
from tests.manual.pages import ROOT

# What keeps a command of the bootstrap from doing its whole work. The release checks do that, or CI itself.
HELD_BACK = {
    "test": ["--collect-only", "tests/test_files.py"],
    "install": ["--dry-run"],
    "railrisk": ["--help"],
    "bench": ["--help"],
    "wheels": ["--help"],
    "release": ["--help"],
}


def succeeds(*command, folder=None):
    done = subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def run_bootstrap(words, patch):
    def call(*command, folder=None):
        if words[0] == "lock":  # it needs uv, which the tests do not have
            assert find_spec(command[2])
        else:
            succeeds(*(Path("demo") if part == ROOT / "demo" else part for part in command), folder=folder)
        return 0

    with patch.context() as patched:
        patched.setattr(bootstrap, "environment", lambda *_, **__: sys.executable)
        patched.setattr(bootstrap, "call", call)
        patched.setattr(sys, "dont_write_bytecode", sys.dont_write_bytecode)
        patched.setenv("PYTHONPATH", str(ROOT))
        assert bootstrap.main(*words, *HELD_BACK.get(words[0], [])) == 0


def run_program(words, patch):
    match words:
        case ["python", "install/bootstrap.py", *rest]:
            run_bootstrap(rest, patch)
        case ["python", "-m", module] if module.startswith("tests."):  # their own tests do their work
            assert find_spec(f"{module}.__main__" if find_spec(module).submodule_search_locations else module)
        case ["python", "-m", module, flag, "FOLDER"]:  # a benchmark on the reader's own files
            patch.setenv("PYTHONPATH", str(ROOT))
            assert flag in succeeds(sys.executable, "-m", module, "--help")
        case ["python", *rest]:
            succeeds(sys.executable, *rest)
        case ["pip", *rest]:
            succeeds(sys.executable, "-m", *words, "--help")
        case ["bash", script]:  # it is what runs this test
            succeeds("bash", "-n", ROOT / script)
        case ["scram", *rest] if shutil.which("scram"):
            if rest[-1].endswith(".xml"):
                assert "sum-of-products" in succeeds(*words)
            else:
                succeeds(*words, "--version")
        case _:
            assert words[0] == "scram", f"nothing runs {words}"
