"""The installed wheel, as a paper's repository and a notebook use it."""

import json
import platform
import shutil
import subprocess
import sys
import tarfile
from importlib.metadata import distribution
from pathlib import Path

import nbclient
import nbformat
import pytest

import frontproof

ROOT = Path(__file__).parents[2]
PAPER = r"""\documentclass{article}
\newcommand{\half}{\frac{1}{2}}
\begin{document}
The mean square is
\begin{equation} \half (a - b)^2 = \half (a^2 - 2 a b + b^2) = \half a^2 SIGN a b + \half b^2 . \end{equation}
\end{document}
"""


def run(*command, cwd=None):
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)


def test_the_command_has_its_exit_codes():
    assert [run("frontproof", "check", text).returncode for text in ["x = x", "x = 2 x", "x = ("]] == [0, 1, 2]
    assert run(sys.executable, "-m", "frontproof", "--version").stdout == f"frontproof {frontproof.__version__}\n"


def test_the_wheel_holds_the_licences_and_the_source():
    wheel = distribution("frontproof")
    files = {file.name: file for file in wheel.files}
    assert "-abi3-" in wheel.read_text("WHEEL") and "py.typed" in files
    assert "LESSER GENERAL" in files["LGPL-3.0.txt"].read_text() and {"GPL-3.0.txt", "NOTICE.md"} <= files.keys()
    assert "\nrayon " in files["crates.txt"].read_text()
    with tarfile.open(files["source.tar.gz"].locate()) as source:
        assert {"Cargo.lock", "src/lib.rs", "python/src/lib.rs", ".cargo/config.site"} <= set(source.getnames())


@pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"), reason="the emulator is for x86-64 Linux"
)
@pytest.mark.parametrize(
    "arguments",
    [
        ["audit", "--only=speed-u2"],
        ["eval", r"\int_0^\infty e^{-x^2} \cos x \, dx + \zeta(3)", "--digits=100"],
        ["eval", "exp(pi)*Gamma(1/3)", "--digits=10000"],
        ["simulate", "--vary=u2", "--at=u2=0.35", "--at=A=0.1", "--at=L=5", "--tol=1e-4", "--format=json"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_a_processor_without_avx_and_adx_gets_the_same_results(arguments):
    command = [sys.executable, "-m", "frontproof", *arguments]
    old, own = run("qemu-x86_64", "-cpu", "Nehalem", *command), run(*command)
    assert (old.returncode, own.returncode) == (0, 0), old.stderr
    if arguments[0] == "simulate":
        old, own = json.loads(old.stdout), json.loads(own.stdout)
        assert abs(old["speed"] - own["speed"]) <= own["error"]
    else:
        assert old.stdout == own.stdout


def test_the_hook_stops_a_slip(tmp_path, monkeypatch):
    def repository(folder):
        for words in ["init -q", "add .", "-c user.name=test -c user.email=test@example.org commit -qm first"]:
            assert run("git", *words.split(), cwd=folder).returncode == 0

    hooks, paper = tmp_path / "hooks", tmp_path / "paper"
    (hooks / "scripts").mkdir(parents=True)
    paper.mkdir()
    shutil.copy(ROOT / ".pre-commit-hooks.yaml", hooks)
    shutil.copy(ROOT / "scripts/audit-manuscripts", hooks / "scripts")
    (paper / "notes.tex").write_text(r"\documentclass{article}\begin{document}\input{a part}\end{document}")
    (paper / "a part.tex").write_text(r"\[ (x + 1)^2 = x^2 + 2 x + 1 \]")
    (paper / "main.tex").write_text(PAPER.replace("SIGN", "-"))
    repository(hooks)
    repository(paper)
    monkeypatch.setenv("PRE_COMMIT_HOME", str(tmp_path / "cache"))
    right = run("pre-commit", "try-repo", hooks, "--all-files", cwd=paper)
    assert right.returncode == 0 and "Passed" in right.stdout, right.stdout
    (paper / "main.tex").write_text(PAPER.replace("SIGN", "+"))
    wrong = run("pre-commit", "try-repo", hooks, "--all-files", cwd=paper)
    assert wrong.returncode == 1 and "main.tex:5: slip" in wrong.stdout, wrong.stdout
    (paper / "main.tex").write_text(PAPER.replace("SIGN", "-"))
    (paper / "a part.tex").write_text(r"\[ (x + 1)^2 = (1 + x)^2 = x^2 + 2 x - 1 \]")
    part = run("pre-commit", "try-repo", hooks, "--files", "a part.tex", cwd=paper)
    assert part.returncode == 1 and "a part.tex:1" in part.stdout, part.stdout


def test_the_example_notebook_runs_and_typesets(tmp_path):
    notebook = nbformat.read(ROOT / "docs/tour.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=tmp_path)
    shown = [output["data"] for cell in notebook.cells for output in cell.get("outputs", []) if "data" in output]
    typeset = [data["text/markdown"] for data in shown if "$$" in data.get("text/markdown", "")]
    assert all(any(word in text for text in typeset) for word in ["**proved**", "**refuted**", "The audit failed"])
    assert any("dataframe" in data.get("text/html", "") for data in shown)
