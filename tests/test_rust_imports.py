"""Imports run one way in the Rust core, as import-linter makes them do in Python."""

from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from pathlib import Path

import pytest
import tree_sitter_rust
from tree_sitter import Language, Parser

CORE = Path(__file__).parent.parent / "rust" / "core" / "src"
# A module may use those of the rows below its own. Nothing in the search sees the checker.
LAYERS = [
    {"solver"},
    {"crossover"},
    {"ants", "decompose"},
    {"search"},
    {"evaluate", "checker"},
    {"problem"},
    {"filter", "matching", "random", "tuning", "workers"},
]
USERS_OF_THE_CHECKER = {"solver"}
PARSER = Parser(Language(tree_sitter_rust.language()))


def read(folder):
    """The syntax tree of each module, by its path within the crate."""
    modules, waiting = {}, [((), folder / "lib.rs")]
    while waiting:
        module, file = waiting.pop()
        modules[module] = PARSER.parse(file.read_bytes()).root_node
        for item in without_tests(modules[module]):
            if item.type == "mod_item" and not item.child_by_field_name("body"):
                child = (*module, item.child_by_field_name("name").text.decode())
                path = folder.joinpath(*child)
                waiting.append((child, path / "mod.rs" if path.is_dir() else Path(f"{path}.rs")))
    return modules


def without_tests(node):
    """A node's children, without the items that only tests compile."""
    for_tests = False
    for child in node.children:
        if child.type == "attribute_item":
            for_tests |= child.text.startswith((b"#[test]", b"#[cfg(test", b"#[cfg(all(test"))
        elif not child.type.endswith("comment"):
            if not for_tests:
                yield child
            for_tests = False


def paths(node, prefix=()):
    """Every path below a node: in a `use`, in a function's body or among a macro's arguments."""
    match node.type:
        case "scoped_use_list":
            start = node.child_by_field_name("path")
            for item in node.child_by_field_name("list").named_children:
                yield from paths(item, prefix + words(start))
        case "use_as_clause":
            yield prefix + words(node.child_by_field_name("path"))
        case "scoped_identifier" | "scoped_type_identifier" | "use_wildcard" if (
            b"<" not in node.text
        ):
            yield prefix + words(node)
        case "identifier" | "self" if prefix:
            yield prefix + words(node)
        case "token_tree":
            path = []
            for token, following in pairwise([*node.children, node]):
                if token.type != "::":
                    path.append(token.text.decode())
                    if following.type != "::":
                        yield from [tuple(path)] if len(path) > 1 else paths(token)
                        path = []
        case "mod_item" if body := node.child_by_field_name("body"):
            yield from (path[path[:1] == ("super",) :] for path in paths(body))
        case "visibility_modifier":
            pass
        case _:
            for child in without_tests(node):
                yield from paths(child)


def words(node):
    return tuple(word.strip() for word in node.text.decode().split("::")) if node else ()


def imports(modules):
    """Pairs of a module and a path that it names, from the crate's root."""
    for module, tree in modules.items():
        for path in paths(tree):
            if path[:1] == ("crate",):
                yield module, path[1:]
            elif ups := path.count("super"):
                yield module, module[:-ups] + path[ups:]


def faults(modules):
    rank = {name: row for row, names in enumerate(LAYERS) for name in names}
    found = [f"{top} is in no layer" for top, *_ in filter(None, modules) if top not in rank]
    # By folder, which of its files and folders use which others.
    uses = defaultdict(lambda: defaultdict(set))
    for module, path in imports(modules):
        depth = 0
        while depth < min(len(module), len(path)) and module[depth] == path[depth]:
            depth += 1
        if depth == len(module):
            continue
        target = path[: depth + 1]
        if target not in modules:
            found.append(f"{'::'.join(module)} must name the file of {'::'.join(path)}")
            continue
        user, used = module[depth], target[depth]
        uses[module[:depth]][user].add(used)
        barred = used == "checker" and user not in USERS_OF_THE_CHECKER
        if depth == 0 and (barred or rank.get(used, 0) <= rank.get(user, 0)):
            found.append(f"{'::'.join(module)} may not use {used}")
    for folder, graph in uses.items():
        try:
            TopologicalSorter(graph).prepare()
        except CycleError as error:
            found.append(f"a circle in {'::'.join(folder)}: {sorted(set(error.args[1]))}")
    # Code in a mod.rs could use its own children, and they could use it.
    for folder in {module[:-1] for module in modules if module}:
        kinds = {item.type for item in without_tests(modules[folder])}
        if kinds - {"mod_item", "use_declaration", "inner_attribute_item"}:
            found.append(f"{'::'.join(folder)} has code beside its declarations")
    return found


def test_imports_in_the_core_run_one_way():
    modules = read(CORE)
    assert {name for names in LAYERS for name in names} == {path[0] for path in modules if path}
    assert [module for module, tree in modules.items() if tree.has_error] == []
    assert faults(modules) == []


def crate_with(file, source):
    """A small crate in which `search::b` uses `search::a` and `problem`."""
    files = {
        "lib.rs": "mod checker; mod problem; mod search;",
        "checker.rs": "",
        "problem.rs": "",
        "search/mod.rs": "mod a; mod b; pub use b::B;",
        "search/a.rs": "",
        "search/b.rs": "use super::a::A; use crate::problem::Plan;",
    }
    Path("search").mkdir()
    for name, text in files.items():
        Path(name).write_text(text + source * (name == file))
    return read(Path())


@pytest.mark.parametrize(
    ("file", "source", "fault"),
    [
        ("problem.rs", "use crate::search::B;", "problem may not use search"),
        ("problem.rs", "use crate::{problem::P, search::{B as C}};", "problem may not use search"),
        ("problem.rs", "fn f() { use crate::search::*; }", "problem may not use search"),
        ("problem.rs", "fn f() { crate::search::g::<u8>() }", "problem may not use search"),
        ("problem.rs", "fn f(b: Vec<super::search::B>) {}", "problem may not use search"),
        ("problem.rs", "fn f() { assert!((crate::search::g())) }", "problem may not use search"),
        ("search/a.rs", "use crate::checker::check;", "search::a may not use checker"),
        ("search/a.rs", "use super::b::B;", "a circle in search: ['a', 'b']"),
        ("search/a.rs", "use super::B;", "search::a must name the file of search::B"),
        ("search/mod.rs", "fn f() {}", "search has code beside its declarations"),
    ],
)
def test_a_wrong_import_is_found(file, source, fault):
    assert fault in faults(crate_with(file, source))


def test_a_test_may_use_any_module():
    assert (
        faults(crate_with("problem.rs", "#[cfg(test)] mod tests { use crate::search::B; }")) == []
    )
