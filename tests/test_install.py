"""The package as users get it: installed outside the checkout, with no C compiler.

To spare a gigabyte of downloads, the new environment borrows this one's dependencies.
"""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PIP = [sys.executable, "-m", "pip", "--quiet"]


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", **options)
    assert done.returncode == 0, done.stderr
    return done


def installed(requirement, folder):
    """The folder of commands of a new environment that has `requirement`."""
    venv.create(folder, symlinks=os.name == "posix")
    paths = sysconfig.get_paths("venv", vars={"base": folder, "platbase": folder})
    run(*PIP, "--python", folder, "install", "--no-deps", "--no-compile", requirement)
    Path(paths["purelib"], "borrowed.pth").write_text(
        sysconfig.get_path("purelib"), encoding="utf-8"
    )
    return paths["scripts"]


def assess_example(commands, home):
    """Assess with only `commands` on PATH, and every cache in `home`. Gives the messages."""
    kept = {
        name: value for name, value in os.environ.items() if name.startswith(("SYSTEM", "OPENBLAS"))
    }
    homes = dict.fromkeys(("HOME", "USERPROFILE", "LOCALAPPDATA", "BAYESFISH_CACHE"), str(home))
    options = {"cwd": home, "env": kept | homes | {"PATH": commands}}
    python, bayesfish = (shutil.which(name, path=commands) for name in ("python", "bayesfish"))
    source = run(python, "-c", "import bayesfish; print(bayesfish.__file__)", **options).stdout
    assert Path(source.strip()).is_relative_to(Path(commands).parent)
    run(bayesfish, "example", "first-assessment", "stock", **options)
    done = run(bayesfish, "assess", "stock/assessment.toml", **options)
    results = json.loads((home / "out/results.json").read_bytes())
    assert results["fit_for_advice"] and results["advice"]["tac"] > 0
    assert "Kobe plot" in (home / "out/report.html").read_text(encoding="utf-8")
    shutil.rmtree(home / "out")
    return done.stderr


@pytest.mark.slow
def test_a_wheel_and_a_git_url_each_install_and_assess_the_example(tmp_path):
    (home := tmp_path / "home").mkdir()
    run(*PIP, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
    (wheel,) = tmp_path.glob("*.whl")
    assert "Compiling" in assess_example(installed(wheel, tmp_path / "from-wheel"), home)
    if not (ROOT / ".git").exists():
        pytest.skip("the wheel works; a git URL needs a git checkout")
    # This one finds the model that the wheel's run compiled.
    assess_example(installed(f"git+{ROOT.as_uri()}", tmp_path / "from-git"), home)
