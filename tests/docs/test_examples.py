"""Every example in the docs and in --help is run.

In a console block, "$ " starts a command and other lines must appear in its output, in order and
whatever the spacing; "..." skips text. "# exits 1" ends a command that is meant to be refused.
A page runs on the demo, with the files of docs/examples, unless a comment says "starts: empty".
"needs: FOLDER" adds the files of a reference folder.
"""

import re
import runpy
import shlex
import shutil
from contextlib import chdir
from pathlib import Path

import pytest
from click.testing import CliRunner

import discards
from discards.cli import cli
from discards.estimators import catalog
from kept_open import KEPT

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
COMMANDS = dict(runpy.run_path(str(ROOT / "docs" / "generate.py"))["commands"]())
# Their examples name nothing of the demo's, and keeping.md runs them on it.
CHECK_EVERYTHING = {"backup", "publish", "restore", "verify"}
ONLY_READ = {
    *("assumptions", "dependents", "diff", "estimators", "explain", "export", "history", "kinds"),
    *("loads", "original", "releases", "report", "selective-grid", "sensitivity", "show", "sql"),
    *("status", "template", "total"),
}
NEEDS = re.compile(r"<!-- needs: (\S+) -->")


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.DOTALL | re.MULTILINE)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def steps_of(page):
    """Each command of a page, with the lines that it must print."""
    steps = []
    for line in "".join(blocks(page, "console")).replace("\\\n", " ").splitlines():
        if line.startswith("$ "):
            steps.append((line[2:], []))
        else:
            steps[-1][1].append(line)
    return steps


def starts_empty(page):
    return "<!-- starts: empty -->" in text_of(page)


# A page's test runs these on the untouched demo, and checks their output too.
FIRST_ON_A_PAGE = {
    command
    for page in PAGES
    if not starts_empty(page) and not NEEDS.search(text_of(page))
    for command, _ in steps_of(page)[:1]
}


def arguments_of(command):
    """The words of a command, which must mean the same to sh and cmd.exe."""
    unquoted = re.sub(r'"[^"]*"', "", command)
    assert not re.search(r"[$`]", command), f"{command}\nneeds a shell's substitution"
    assert not re.search(r"[|<&;'*()]", unquoted), f"{command}\nneeds a particular shell"
    program, *arguments = shlex.split(command, comments=True)
    assert program == "discards"
    return arguments[: arguments.index(">")] if ">" in arguments else arguments


def run_steps(folder, steps, database=None):
    """Run (command, expected lines) pairs in a folder."""
    shutil.copytree(ROOT / "docs" / "examples", folder, dirs_exist_ok=True)
    environment = {"DISCARDS_DB": database, "DISCARDS_DEBUG": "1"}
    for command, expected in steps:
        arguments = arguments_of(command)
        with chdir(folder), KEPT.during(arguments[2 if arguments[0] == "--db" else 0]):
            result = CliRunner().invoke(cli, arguments, env=environment, catch_exceptions=False)
        assert result.exit_code == command.endswith("# exits 1"), f"{command}\n{result.output}"
        rest = "".join(result.output.split())
        for piece in (piece for line in expected for piece in line.split("...")):
            if wanted := "".join(piece.split()):
                _, found, rest = rest.partition(wanted)
                assert found, f"{command}\nlacks: {piece}\n{result.output}"


@pages_with("console")
def test_the_commands_on_a_page_do_what_it_says(page, request, tmp_path):
    for needed in NEEDS.findall(text_of(page)):
        for file in (request.getfixturevalue("reference") / needed).iterdir():
            shutil.copyfile(file, tmp_path / file.name)
    steps = steps_of(page)
    if starts_empty(page):
        # The empty ledger is what `init` made for every test, and the command is safe to repeat.
        assert steps[0] == ("discards init", [])
    request.getfixturevalue("empty" if starts_empty(page) else "demo")
    run_steps(tmp_path, steps)


@pytest.fixture(scope="module")
def read_demo(shared_demo):
    """Its path is asked for once, so that it stays open from one example to the next."""
    return str(shared_demo.path)


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_an_example_that_works(name, request, tmp_path):
    examples = re.findall(r"^ +(discards .*)", COMMANDS[name].help.replace("\\\n", " "), re.M)
    assert any(example.startswith(name) for example in examples)
    steps = [(example, []) for example in examples if example not in FIRST_ON_A_PAGE]
    command = name.split()[1]
    if command in ONLY_READ:
        run_steps(tmp_path, steps, request.getfixturevalue("read_demo"))
    else:
        request.getfixturevalue("perch" if command in CHECK_EVERYTHING else "demo")
        run_steps(tmp_path, steps)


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


def anchors_of(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", text_of(page)):
        target = page.parent / file if file else page
        assert target.exists()
        assert not anchor or anchor in anchors_of(target), f"{file}#{anchor}"


def test_every_estimator_has_a_page_and_the_readme_links_every_page():
    assert set(discards.known_estimators()["estimator"]) == {
        page.stem for page in (ROOT / "docs" / "methods").iterdir()
    }
    readme = text_of(PAGES[0])
    assert [p.name for p in PAGES[1:] if p.relative_to(ROOT).as_posix() not in readme] == []
