"""Every example in the README, the manual and --help gives what it shows."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import xorc
from xorc.cli.table import COMMANDS
from xorc.goals.table import OF_A_COUNT, ROWS

from shell import PATIENCE, ROOT, output

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


SESSIONS = [
    example.partition("\n")[::2]
    for page in PAGES
    for block in blocks(page, "console")
    for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]
]


def in_shell(command):
    environment = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.run(
        ["bash", "-o", "pipefail", "-c", command], cwd=ROOT, env=environment, timeout=PATIENCE, **pipes
    )


@pytest.mark.parametrize("command, shown", SESSIONS, ids=[command for command, _ in SESSIONS])
def test_shell_example(command, shown):
    printed = in_shell(command).stdout
    assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name)
def test_python_examples(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "python")), {}, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_has_an_example_that_works(command):
    example = re.search(r"Example:\n +(xorc .*)", output(*command.split(), "--help"))[1]
    assert in_shell(example).returncode == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_version():
    assert output("--version") == f"xorc {xorc.__version__}\n"


def test_the_tour_lists_the_methods_of_a_count_in_order_with_their_shares():
    table = (ROOT / "docs/tour.md").read_text().partition("| Method | Share |")[2]
    listed = re.findall(r"^\| `([\w-]+)` \| ?(\d*)%? \|", table, re.MULTILINE)
    assert listed == [(row.name, f"{100 * row.share:.0f}" * bool(row.share)) for row in ROWS if row.name in OF_A_COUNT]
