"""The examples in the README and the docs run, and print what they show."""

import doctest
import re
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

import fuzzycalc.cli
import structures.cli

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMANDS = {"fuzzycalc": fuzzycalc.cli.app, "structures": structures.cli.app}


def blocks(page):
    """Each fenced block's language, the file name that follows it, if any, and its text."""
    return re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def run_console(text):
    """Lines that begin with $ are run. The others must be printed, in order; ... stands for anything."""
    for line, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
        command, _, target = line.partition(" > ")
        name, *arguments = shlex.split(command)
        outcome = CliRunner().invoke(COMMANDS[name], arguments, catch_exceptions=False)
        assert outcome.exit_code == (2 if shown.startswith("error:") else 0), outcome.output
        if target:
            Path(target).write_text(outcome.stdout, encoding="utf-8")
        printed = " ".join(outcome.output.split())
        for part in shown.split("..."):
            _, found, printed = printed.partition(" ".join(part.split())) if part.strip() else ("", True, printed)
            assert found, f"{line} does not print\n{part}\nbut\n{outcome.output}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, file_name, text in blocks(page):
        assert language != "python", "write Python examples as pycon, so that they are checked"
        if file_name:
            Path(file_name).write_text(text, encoding="utf-8")
        elif language == "console":
            run_console(text)
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
            assert runner.run(example, clear_globs=False).failed == 0
            names = example.globs


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target
