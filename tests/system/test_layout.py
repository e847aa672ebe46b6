"""The shape of the tree that docs/architecture.md describes."""

import re

from harness import ROOT

LAYERS = re.findall(r"`((?:lib|daemon)/\w+)`",
                    "".join(re.findall(r"^\| (`(?:lib|daemon)/.*?) \|",
                                       (ROOT / "docs/architecture.md").read_text(), re.M)))


def sources(folder):
    return sorted((ROOT / folder).rglob("*.[ch]"))


def test_every_folder_is_described():
    folders = {f"{top}/{path.name}" for top in ("lib", "daemon")
               for path in (ROOT / top).iterdir() if path.is_dir()}
    assert folders == set(LAYERS)


def test_includes_point_one_way():
    upward = [(str(path.relative_to(ROOT)), included)
              for index, layer in enumerate(LAYERS) for path in sources(layer)
              for included in re.findall(r'#include "(\w+/[\w.]+)', path.read_text())
              if included not in LAYERS[:index + 1]]
    assert upward == []


def test_lib_has_no_input_output_or_clock():
    impure = re.compile(r"<(uv|unistd|time|fcntl|sys/\w+)\.h>|\b(f?printf|f?puts|fopen|exit)\(")
    assert [path.name for path in sources("lib") if impure.search(path.read_text())] == []


def test_links_in_the_docs_lead_somewhere():
    def anchors(page):
        titles = re.findall(r"^#+ (.*)", page.read_text(), re.M)
        return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}

    broken = []
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, name, anchor))
    assert broken == []
