"""The source keeps to docs/architecture.md, and the docs' links lead somewhere."""
import re

from harness.tools import ROOT


def test_no_folder_includes_a_later_one():
    order = re.findall(r"^\| `src/(\w+)`", (ROOT / "docs/architecture.md").read_text(), re.M)
    assert sorted(order) == sorted(path.name for path in (ROOT / "src").iterdir())
    for path in (ROOT / "src").rglob("*.[chCH]"):
        allowed = {"solidFoam", *order[:order.index(path.relative_to(ROOT).parts[1]) + 1]}
        assert set(re.findall(r'#include "(\w+)/', path.read_text())) <= allowed, path


def test_links_lead_to_files():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("tutorials/**/*.md")]:
        for target in re.findall(r"\]\((?!https?:)([\w./-]+)[)#]", page.read_text()):
            assert (page.parent / target).exists(), (page, target)
