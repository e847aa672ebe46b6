"""The orbitalctl examples of the first pages that a new user reads."""

import os
import re
import subprocess

import pytest

from harness import ORBITALCTL, ROOT, TIMEOUT, section, source_text


def run_examples(lab, page):
    daemon = lab.daemon(section("display lcd", device="sim")).wait_online()
    env = {**os.environ, "PATH": f"{ORBITALCTL.parent}:{os.environ['PATH']}",
           "ORBITALD_SOCKET": str(daemon.socket_path)}
    blocks = re.findall(r"^```sh\n(orbitalctl .*?)^```", (ROOT / page).read_text(), re.M | re.S)
    assert blocks
    return subprocess.run(["bash", "-e", "-c", "".join(blocks)], cwd=lab.directory, env=env,
                          stdout=subprocess.PIPE, text=True, timeout=TIMEOUT, check=True).stdout


def test_the_picture_is_what_the_readme_says_that_it_is(lab):
    run_examples(lab, "README.md")
    assert (lab.directory / "display.svg").read_text() == (ROOT / "docs/display.svg").read_text()


@pytest.mark.parametrize("page", ["docs/getting-started.md", "docs/troubleshooting.md"])
def test_the_examples_work(lab, page):
    assert "LK204-25" in run_examples(lab, page)


def test_the_log_lines_that_troubleshooting_quotes_exist():
    page = (ROOT / "docs/troubleshooting.md").read_text()
    cells = re.findall(r"^\| (`[^|]*`) \|", page, re.M)
    source = source_text("daemon", "lib")
    quotes = [quote for cell in cells for quote in re.findall("`(.*?)`", cell)]
    assert quotes and [quote for quote in quotes if quote not in source] == []
