"""orbitald --check, the shipped files, and the configurations and keys in the manual."""

import re
import shlex
import subprocess

import pytest

from harness import ORBITALD, ROOT, TIMEOUT, wait_until

SHIPPED = ROOT / "config"
PAGES = sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")])
HEADINGS = ["daemon", "mqtt", "value v", "display d", "gpo d 1", "key d A",
            "probe d 28-000000000001", "page d p", "item d i", "thermostat d t", "rule d r",
            "field d p f", "glyph d x"]


def check(path, *options):
    """The exit status and all that was said."""
    done = subprocess.run([ORBITALD, "--check", "--config", path, *options],
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8",
                          timeout=TIMEOUT)
    return done.returncode, done.stdout


@pytest.fixture
def path(tmp_path):
    return tmp_path / "orbitald.conf"


def check_text(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return check(path)


def test_every_mistake_is_told_with_its_line(path):
    text = "[display hall]\r\ndevice = usb\r\nbuad = 9600\r\n\r\nprobe_interval = 1,5\r\n"
    status, said = check_text(path, text, "utf-16")
    first, second = said.splitlines()
    assert status == 1
    assert first == f'{path}:3: unknown key "buad" in [display]; did you mean baud?'
    assert second.startswith(f"{path}:5: probe_interval: a comma")


def test_what_is_no_file(path):
    assert check(path) == (1, f"{path}: cannot be read: No such file or directory\n")
    path.mkdir()
    assert check(path) == (1, f"{path}: is a directory; name the configuration file in it\n")


@pytest.mark.parametrize("shipped", sorted(SHIPPED.glob("*.conf")), ids=lambda file: file.name)
def test_shipped_files_pass(shipped):
    status, said = check(shipped)
    assert status == 0, said


def test_the_commented_settings_of_the_shipped_file_pass(path):
    text, count = re.subn(r"(?m)^#(?=\S)", "", (SHIPPED / "orbitald.conf").read_text("utf-8"))
    status, said = check_text(path, text)
    assert count > 0 and status == 0, said


@pytest.mark.parametrize("name, model, page, last_row", [
    ("clock", "LK204-25", "time", r".* [A-Z][a-z]{2}"),
    ("thermometer", "LK202-25", "both", r"Outside  --°C *"),
    ("thermometer", "LK202-25", "outside", r".*out"),
    ("pi-status", "LK202-25", "load", r"CPU \S+°C .*"),
])
def test_examples_show_their_pages(lab, name, model, page, last_row):
    text = (SHIPPED / f"{name}.conf").read_text("utf-8")
    daemon = lab.daemon(re.sub(r"(?m)^device = .*", f"device = sim:{model}", text)).wait_online()
    daemon.call("show_page", page=page)
    wait_until(lambda: re.fullmatch(last_row, daemon.call("screen")["rows"][-1]))


def test_a_line_of_any_length_is_read_at_a_reload(daemon, display):
    for size in [198, 199, 200, 4000]:
        page = f"[page hall p]\nrow1 = {size} ; {'x' * (size - len(f'row1 = {size} ; '))}\n"
        daemon.reload(display.section(), page + "row2 = after")
        display.wait_rows(str(size), "after")


def test_a_preview_draws_every_page(path):
    path.write_text("[display a]\ndevice = /dev/absent\nsize = 8x2\n[value v]\nfield = t\n"
                    "[page a one]\nrow1 = {value:v}°\nbar2 = {value:v}\n"
                    "[page a two]\nwhen = {value:v} > 9\nrow1 = Much too long\n"
                    "[display b]\ndevice = usb\n[page b wide]\nrow1 = x\nrow1_col = 21\n",
                    "utf-8")
    status, said = check(path, "--preview", "--value", 'v={"t":50}')
    assert status == 0 and said.splitlines()[:12] == [
        "[value v] shows 50",
        "[page a one]", "┌────────┐", "│50°     │", "│████    │", "└────────┘",
        "[page a two] (its condition is true)",
        "┌────────┐", "│Much too│", "│        │", "└────────┘",
        "[display b] is drawn as 40x4; set size or model if it differs"]

    status, said = check(path, "--preview", "--value", "v=\x1b[2J")
    assert status == 0 and "is missing: the payload is not JSON" in said and "\x1b" not in said
    assert "(its condition is false)" in said and "│--°     │" in said
    assert check(path, "--preview", "--value", "w=1") == (
        2, '--value: no [value] has the name "w"; did you mean v?\n')
    assert check(path, "--value", "v=1")[0] == 2


def test_the_preview_in_the_manual():
    manual = (ROOT / "docs/values.md").read_text("utf-8")
    command, output = re.search(r"(?s)```console\n\$ orbitald (.*?)\n(.*?)```", manual).groups()
    _, file, *options = shlex.split(command)
    assert check(ROOT / file, *options)[1].startswith(output)


def completed(fragment):
    """Adds the displays, and the [mqtt] section, that a part of a file takes for granted."""
    if not re.search(r"(?m)^\s*\[", fragment):
        fragment = "[display hall]\n" + fragment
    if re.search(r"(?m)^\s*(topic|publish|code_topic)\b", fragment) and "[mqtt]" not in fragment:
        fragment += "\n[mqtt]"
    present = set(re.findall(r"\[display (\S+)\]", fragment))
    named = set(re.findall(r"\[(?:gpo|key|probe|page|item|thermostat|rule|field|glyph)\*? "
                           r"(\S+) ", fragment))
    wanted = named or present or {"hall"}
    if len(present) == 1 and not re.search(r"(?m)^\s*device\b", fragment):
        fragment = re.sub(r"\[display .*", r"\g<0>\ndevice = usb", fragment)
    return fragment + "".join(f"\n[display {name}]\ndevice = sim" for name in wanted - present)


def examples():
    for page in PAGES:
        text = page.read_text("utf-8")
        for block in re.finditer(r"(?ms)^ *```ini\n(.*?)^ *```", text):
            line = text.count("\n", 0, block.start()) + 1
            if not re.search(r"\[(Unit|Service)\]", block[1]):  # those are systemd's
                yield pytest.param(block[1], id=f"{page.name}:{line}")


@pytest.mark.parametrize("example", [*examples()])
def test_examples_in_the_manual_pass(path, example):
    status, said = check_text(path, completed(example))
    assert status == 0, said


def test_the_example_in_the_man_page_passes(path):
    source = (ROOT / "docs/man/orbitald.conf.5.scd").read_text("utf-8")
    status, said = check_text(path, source.split("```")[1])
    assert status == 0, said


def words(choices):
    return re.split(r", | or ", choices)


@pytest.mark.parametrize("manual, heading, key", [
    ("docs/configuration.md", "## ", r"(?m)^\| [^|]*`{}`"),
    ("docs/man/orbitald.conf.5.scd", "# ", r"(?m)^(\*\w+\*, )*\*{}\*"),
])
def test_every_key_is_in_the_manual(path, manual, heading, key):
    """The daemon itself lists the sections and keys, when it meets one that is like none."""
    _, said = check_text(path, "".join(f"[{name}]\n? = 1\n" for name in HEADINGS) + "[?]\n")
    keys = dict(re.findall(r"in \[(\w+)\]; it takes (.*)", said))
    assert set(keys) == set(words(re.search("a heading begins with (.*)", said)[1]))

    chapters = (ROOT / manual).read_text("utf-8").split("\n" + heading)
    missing = []
    for kind, names in keys.items():
        [chapter] = [text for text in chapters if re.match(rf".*\[{kind}\b", text)]
        missing += [f"[{kind}] {name}" for name in words(names)
                    if not re.search(key.format(re.sub(r"1(?=_|$)", "N", name)), chapter)]
    assert missing == []
