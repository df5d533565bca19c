"""Every example in the docs and in --help is run.

In a console block, "$ " starts a command and other lines must appear in its output, in order and
whatever the spacing; "..." skips text. "# exits 1" ends a command that is meant to be refused.
A page runs on the demo, with the files of docs/examples, unless a comment says "starts: empty".
"needs: FOLDER" adds the files of a reference folder.
"""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import discards
from discards.estimators import catalog

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
COMMANDS = dict(runpy.run_path(str(ROOT / "docs" / "generate.py"))["commands"]())
needs_bash = pytest.mark.skipif(
    sys.platform == "win32" or not shutil.which("bash"), reason="the examples are for bash"
)


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.DOTALL | re.MULTILINE)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def run_steps(folder, steps):
    """Run (command, expected lines) pairs in one shell, so that variables carry over."""
    shutil.copytree(ROOT / "docs" / "examples", folder, dirs_exist_ok=True)
    script = ["exec 2>&1", f'discards() {{ {shlex.quote(sys.executable)} -m discards "$@"; }}']
    for command, _ in steps:
        script += [command, 'echo "@@$?@@"']
    environment = {name: value for name, value in os.environ.items() if name != "DISCARDS_DB"}
    result = subprocess.run(
        ["bash", "-o", "pipefail", "-c", "\n".join(script)],
        cwd=folder,
        env=environment,
        stdout=subprocess.PIPE,
        encoding="utf-8",
        check=True,
    )
    outcomes = re.findall(r"(.*?)@@(\d+)@@\n", result.stdout, re.DOTALL)
    for (command, expected), (output, status) in zip(steps, outcomes, strict=True):
        assert int(status) == command.endswith("# exits 1"), f"{command}\n{output}"
        rest = "".join(output.split())
        for piece in (piece for line in expected for piece in line.split("...")):
            if wanted := "".join(piece.split()):
                _, found, rest = rest.partition(wanted)
                assert found, f"{command}\nlacks: {piece}\n{output}"


@needs_bash
@pages_with("console")
def test_the_commands_on_a_page_do_what_it_says(page, request, tmp_path):
    for needed in re.findall(r"<!-- needs: (\S+) -->", text_of(page)):
        for file in (request.getfixturevalue("reference") / needed).iterdir():
            shutil.copyfile(file, tmp_path / file.name)
    if "<!-- starts: empty -->" not in text_of(page):
        request.getfixturevalue("demo")
    steps = []
    for line in "".join(blocks(page, "console")).replace("\\\n", " ").splitlines():
        if line.startswith("$ "):
            steps.append((line[2:], []))
        else:
            steps[-1][1].append(line)
    run_steps(tmp_path, steps)


@needs_bash
@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_an_example_that_works(name, demo):
    examples = re.findall(rf"^ +({name}\b.*)", COMMANDS[name].help.replace("\\\n", " "), re.M)
    assert examples
    run_steps(demo.folder, [(example, []) for example in examples])


def test_the_python_example_works(demo, monkeypatch):
    [example] = blocks(ROOT / "docs" / "api.md", "python")
    monkeypatch.setenv("DISCARDS_DB", str(demo.path))
    made = {}
    exec(example, made)
    assert set(made["new_versions"]["year"]) == {2006}


def test_the_example_estimator_works_with_no_other_code(perch, monkeypatch):
    [example] = blocks(ROOT / "docs" / "architecture.md", "python")
    made = {}
    exec(example, made)
    monkeypatch.setitem(catalog().estimators, "survivors", made["ESTIMATOR"])
    perch.run("estimate")
    assert perch.estimate("survivors", year=2020, area="north", sector="boat")["value"] == 900
    perch.run("verify")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", text_of(page))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_every_estimator_has_a_page_and_the_readme_links_every_page():
    assert set(discards.known_estimators()["estimator"]) == {
        page.stem for page in (ROOT / "docs" / "methods").iterdir()
    }
    readme = text_of(PAGES[0])
    assert [p.name for p in PAGES[1:] if p.relative_to(ROOT).as_posix() not in readme] == []
