"""The manual against the code: its links, buttons, commands, examples, settings and layout."""

import re
from dataclasses import fields
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import unquote

import pytest
from django.core.management import get_commands, load_command_class
from drf_spectacular.generators import SchemaGenerator
from markdown_it import MarkdownIt

from assembly import Blueprint
from tests.support.needs import ROOT

README, CONTRIBUTING, DOCS = ROOT / "README.md", ROOT / "CONTRIBUTING.md", ROOT / "docs"
PAGES = {page: page.read_text() for page in (README, CONTRIBUTING, *sorted(DOCS.rglob("*.md")))}
TOKENS = {page: MarkdownIt().enable("table").parse(text) for page, text in PAGES.items()}
METHODS = r"GET|POST|PUT|PATCH|DELETE"

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def inline(page, *kinds):
    return [child for token in TOKENS[page] for child in token.children or () if child.type in kinds]


def examples(page, language):
    """Return the page's code blocks in one language, joined in order."""
    return "".join(
        token.content for token in TOKENS[page] if token.type == "fence" and token.info == language
    )


def code(page):
    """Return each span of code, and each line of a shell example."""
    return [span.content for span in inline(page, "code_inline")] + examples(page, "sh").splitlines()


def links(page):
    for link in inline(page, "link_open", "image"):
        address = unquote(link.attrs.get("href") or link.attrs["src"])
        if "://" not in address:
            path, _, anchor = address.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    """Return the anchors that GitHub makes from the page's headings."""
    tokens = TOKENS[page]
    headings = [tokens[n + 1].content for n, token in enumerate(tokens) if token.type == "heading_open"]
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def flags_of(command):
    parser = load_command_class(get_commands()[command], command).create_parser("testbank", command)
    return set(re.findall(r"--[\w-]+", parser.format_help()))


def shape(route):
    return re.sub(r"\{\w+\}", "{}", route.removeprefix("/api/v1/"))


@pytest.fixture(scope="module")
def routes():
    paths = SchemaGenerator().get_schema(public=True)["paths"]
    return {(method.upper(), shape(path)) for path, methods in paths.items() for method in methods}


@each_page
def test_links_lead_somewhere(page):
    broken = [
        f"{target.name}#{anchor}"
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert not broken


def test_every_page_and_picture_is_reached_from_the_readme():
    reached, waiting = set(), [README]
    while waiting:
        if (page := waiting.pop()) not in reached:
            reached.add(page)
            waiting += [target for target, _ in links(page)] if page in PAGES else []
    assert not {file for file in DOCS.rglob("*") if file.is_file()} - reached


def test_the_buttons_named_in_bold_exist():
    files = [*ROOT.glob("frontend/**/*.html"), *ROOT.glob("frontend/**/*.py"), *ROOT.glob("testbank/**/*.py")]
    source = "".join(file.read_text() for file in files)
    guides = "".join(PAGES[page] for page in (DOCS / "tutorial.md", *DOCS.glob("user/*.md")))
    names = {" ".join(name.split()) for name in re.findall(r"(?<!`)\*\*([^*`]+)\*\*", guides)}
    gap = r"(?: | ?\{%.*?%\} ?)"  # template tags may stand between a button's words
    assert names
    assert not [name for name in names if not re.search(gap.join(map(re.escape, name.split())), source)]


@each_page
def test_the_commands_and_flags_shown_exist(page):
    for line in code(page):
        for command, rest in re.findall(r"(?:^|\s)testbank ([a-z_]+)([^#&]*)", line):
            assert command in get_commands(), line
            assert set(re.findall(r"--[\w-]+", rest)) <= flags_of(command), line
        for module in re.findall(r"python -m ([\w.]+\w)(?: |$)", line):
            assert find_spec(module), line


def test_the_table_of_commands_has_all_of_ours_with_flags_that_exist():
    table = PAGES[DOCS / "reference/commands.md"].partition("| Command | Does |\n")[2].partition("\n\n")[0]
    listed = set()
    for row in table.splitlines()[1:]:
        commands = re.findall(r"`([a-z_]+)", row.split("|")[1])
        assert set(re.findall(r"--[\w-]+", row)) <= set().union(*map(flags_of, commands)), row
        listed.update(commands)
    assert listed >= {name for name, app in get_commands().items() if app == "testbank"}


def test_the_examples_call_routes_that_exist(routes):
    called = [line for page in PAGES for line in code(page) if "$API/" in line]
    assert called
    for line in called:
        address = re.search(r"\$API/([^\s\"?]+)", line)[1]
        named = re.search(rf"-X ({METHODS})", line)
        method = named[1] if named else "POST" if re.search(r" -[dF] ", line) else "GET"
        patterns = [re.escape(route).replace(r"\{\}", "[^/]+") for verb, route in routes if verb == method]
        assert any(re.fullmatch(pattern, address) for pattern in patterns), line


def test_the_python_examples_print_what_their_comments_say(capsys):
    program = examples(DOCS / "reference/python.md", "python")
    promised = re.findall(r"^print\(.*\)  # (.*)", program, re.M)
    exec(program, {})
    assert promised
    assert capsys.readouterr().out.splitlines() == promised


def test_the_tables_of_the_blueprint_have_every_field_and_rule():
    first_cells = re.findall(r"^\| (`.*?) \|", PAGES[DOCS / "reference/blueprint.md"], re.M)
    blueprint = Blueprint.from_dict({"length": 1, "difficulty": 0.5})
    known = {field.name for field in (*fields(blueprint), *fields(blueprint.rules)) if field.repr}
    assert set(re.findall(r"`(\w+)`", " ".join(first_cells))) == known


def test_the_settings_named_are_those_that_are_read():
    source = "".join(file.read_text() for file in (ROOT / "testbank" / "settings").glob("*.py"))
    variable = r"TESTBANK_(?!OIDC_)[A-Z_]+"  # the others' names are put together in the code
    assert set(re.findall(variable, "".join(PAGES.values()))) == set(re.findall(variable, source))


def test_the_layout_is_that_of_the_tree():
    layout = next(
        token.content for token in TOKENS[DOCS / "developer/architecture.md"] if token.type == "fence"
    )
    package = ROOT / "testbank"
    there = [*package.glob("[!_]*.py"), *filter(Path.is_dir, package.glob("[!_.]*"))]
    assert set(re.findall(r"^  ([\w.]+)", layout, re.M)) == {path.name for path in there}
    assert all((ROOT / folder).is_dir() for folder in re.findall(r"^\w+", layout, re.M))
