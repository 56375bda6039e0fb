"""What import-linter's contracts in pyproject.toml cannot see: imports of `dant` itself, imports
by a computed name, and circles through a package's __init__.py."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import dant
import grimp
import pytest

PACKAGE = Path(dant.__file__).parent


@pytest.fixture(scope="module")
def graph():
    return grimp.build_graph("dant", cache_dir=None)


@pytest.fixture(scope="module")
def sources():
    """The syntax tree of each module, by the module's name."""
    trees = {}
    for path in PACKAGE.rglob("*.py"):
        name = ".".join(["dant", *path.relative_to(PACKAGE).with_suffix("").parts])
        trees[name.removesuffix(".__init__")] = ast.parse(path.read_text())
    return trees


def names_from_the_top(tree):
    """The names that a module imports from `dant` itself; "*" if it gets them all."""
    for node in ast.walk(tree):
        match node:
            case ast.ImportFrom(module=module, level=level) if module == "dant" or level:
                yield from (alias.name for alias in node.names)
            case ast.Import(names=aliases):
                # `import dant.errors` binds `dant` too.
                yield from ("*" for alias in aliases if alias.name.partition(".")[0] == "dant")


def imports_by_name(tree):
    names = {
        getattr(node, field, None) for node in ast.walk(tree) for field in ("id", "attr", "name")
    }
    return bool(names & {"import_module", "__import__"})


@pytest.mark.parametrize(
    "line", ["from dant import solve", "from .. import solve", "import dant", "import dant.errors"]
)
def test_an_import_of_the_public_names_is_recognised(line):
    assert list(names_from_the_top(ast.parse(f"def late():\n    {line}")))


def test_only_the_command_line_imports_the_public_names(graph, sources):
    submodules = {name.removeprefix("dant.") for name in graph.find_children("dant")}
    allowed = {"_core", "__version__", *submodules}
    found = [
        (module, name)
        for module, tree in sources.items()
        for name in names_from_the_top(tree)
        if name not in allowed and not module.startswith("dant.cli.")
    ]
    assert found == []


def test_no_modules_import_each_other_in_a_circle(graph):
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    # Outside the command line, an import of `dant` stands for the compiled core.
    for module in imports:
        if not module.startswith("dant.cli."):
            imports[module].discard("dant")
    TopologicalSorter(imports).prepare()


def test_few_modules_import_by_a_computed_name(sources):
    assert {module for module, tree in sources.items() if imports_by_name(tree)} == {
        # These load modules of dant, which the next two tests hold to import statements.
        "dant",
        "dant.cli.outputs",
        # These load optional libraries.
        "dant.report.notebook",
        "dant.roads.extract",
    }


def test_a_public_name_loads_from_a_module_that_the_linter_sees(graph):
    homes = {f"dant.{home}" for home in dant._HOMES}
    assert homes <= graph.find_modules_directly_imported_by("dant")


def test_a_module_named_in_a_string_is_also_imported_by_a_statement(graph, sources):
    hidden = [
        (module, node.value)
        for module, tree in sources.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Constant)
        and node.value in graph.modules
        and not f"{module}.".startswith(f"{node.value}.")
        and not graph.direct_import_exists(importer=module, imported=node.value)
    ]
    assert hidden == []
