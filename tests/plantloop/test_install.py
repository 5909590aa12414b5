"""Installed into a clean environment outside the checkout, the demo runs."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

from tests.support.processes import demo, operator
from tests.support.system_tools import system_tool

pytestmark = pytest.mark.long
ROOT = Path(__file__).parents[2]


def run(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True, timeout=1200)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def repository(tmp_path):
    """What git would commit of the checkout as it stands, so with no built page and no environment."""
    git, copy = system_tool("git"), tmp_path / "repository"
    for name in run(git, "ls-files", "--cached", "--others", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).is_file():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / name, copy / name)
    run(git, "init", "-q", cwd=copy)
    run(git, "add", ".", cwd=copy)
    run(git, "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-qm", "Copy", cwd=copy)
    return copy


@pytest.mark.parametrize("source", ["wheel", "git"])
async def test_the_demo_runs_from_a_clean_install(tmp_path, repository, source):
    if source == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path / "dist", repository, cwd=tmp_path)
        [requirement] = (tmp_path / "dist").glob("*.whl")
    else:
        requirement = f"git+{repository.as_uri()}"
    bin_ = tmp_path / "environment/bin"
    run(sys.executable, "-m", "venv", bin_.parent, cwd=tmp_path)
    # The lock only picks the versions: what gets installed is what the package itself asks for.
    run(bin_ / "python", "-m", "pip", "install", "-c", ROOT / "requirements.lock", requirement, cwd=tmp_path)
    shutil.rmtree(repository)

    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    async with demo(tmp_path, program=bin_ / "plantloop", cwd=tmp_path, env=environment) as command:
        with httpx.Client(base_url=command.endpoints["hmi"], trust_env=False) as http:
            files = re.findall(r'(?:src|href)="([^":]+)"', http.get("/").text)
            assert any(".js" in name for name in files)
            assert all(http.get(name).status_code == 200 for name in files)
        async with operator(tmp_path, command.endpoints) as client:
            assert await client.call("start") == (True, "")
            await client.sees("arm_depth", lambda depth: depth > 0.05)
