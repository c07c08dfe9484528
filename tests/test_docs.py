import re

import pytest

from tests.servers import sheetshop
from tests.shops import ROOT

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
LINK = r"\]\((?!https?:)([^)#]*)#?([^)]*)\)"


def read(page):
    return page.read_text(encoding="utf-8")


def name(page):
    return page.relative_to(ROOT).as_posix()


def examples(*languages):
    """Wherever a page has code blocks in these languages, one right after the other."""
    pattern = r"\s*".join(rf"```{language}\n([^`]*)```" for language in languages)
    found = [
        pytest.param(*match.groups(), id=f"{name(page)}-{number}")
        for page in PAGES
        for number, match in enumerate(re.finditer(pattern, read(page)), 1)
    ]
    assert found
    return found


def anchors(page):
    prose = re.sub(r"```.*?```", "", read(page), flags=re.DOTALL)
    headings = re.findall(r"^#+ (.*)", prose, re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(LINK, read(page)):
        path = page.parent / target if target else page
        assert path.exists()
        assert not anchor or anchor in anchors(path)


def test_the_index_lists_every_page():
    listed = {DOCS / target for target, _ in re.findall(LINK, read(DOCS / "README.md"))}
    assert set(DOCS.rglob("*.md")) - listed == {DOCS / "README.md"}


@pytest.mark.parametrize("code", examples("python"))
def test_the_python_runs(server, monkeypatch, capsys, code):
    monkeypatch.chdir(ROOT)
    exec(code.replace("127.0.0.1:50051", server.address), {})
    assert capsys.readouterr().out


@pytest.mark.parametrize(("shop", "jobs", "front"), examples("yaml", "csv", "text"))
def test_a_planners_example_gives_the_front_that_is_shown(server, tmp_path, shop, jobs, front):
    (tmp_path / "shop.yaml").write_text(shop)
    (tmp_path / "jobs.csv").write_text(jobs)
    flags = ("--shop", "shop.yaml", "--generations", 3, "--server", server.address)
    done = sheetshop("solve", "jobs.csv", *flags, cwd=tmp_path)
    assert done.stdout.split("\n\n")[0].split() == front.split(), done.stderr


def test_the_pages_that_the_code_names_exist():
    folders = ("benchmarks", "clients", "deploy", "proto", "scripts", "service", "solver")
    files = [path for folder in folders for path in (ROOT / folder).rglob("*") if "node_modules" not in path.parts]
    texts = [read(path) for path in files if path.suffix in (".js", ".proto", ".py", ".yaml")]
    named = {page for text in texts for page in re.findall(r"(?<![\w/])docs/[\w/-]+\.md", text)}
    assert named
    assert [page for page in named if not (ROOT / page).exists()] == []
