"""Rules of docs/architecture.md that no linter checks."""

import ast
from pathlib import Path

import dant
import pytest


def intrusions(source):
    """The lines that set another object's private field, or could go round a frozen one."""
    nodes = list(ast.walk(ast.parse(source)))
    # A frozen dataclass has no other way to tidy its own fields while it is made.
    making = [node for node in nodes if getattr(node, "name", "") == "__post_init__"]
    allowed = {
        inner.func
        for node in making
        for inner in ast.walk(node)
        if isinstance(inner, ast.Call) and ast.unparse(inner).startswith("object.__setattr__(self,")
    }
    for node in nodes:
        match None if node in allowed else node:
            case ast.Attribute(value=ast.Name(id="self")):
                pass
            case (
                ast.Name(id="vars" | "setattr")
                | ast.Attribute(attr="__dict__")
                | ast.Attribute(value=ast.Name(id="object"), attr="__setattr__")
            ):
                yield node.lineno
            case ast.Attribute(ctx=ast.Store(), attr=name):
                if name.startswith("_") and not name.endswith("__"):
                    yield node.lineno


@pytest.mark.parametrize(
    "line", ["a._b = 1", "x, self.a._b = c", "vars(a)['b'] = 1", "object.__setattr__(a, 'b', 1)"]
)
def test_an_intrusion_is_recognised(line):
    assert list(intrusions(f"self._own = other.public = other._read\n{line}")) == [2]


def test_an_object_being_made_may_set_only_its_own_fields():
    body = "object.__setattr__(self, 'b', 1)", "object.__setattr__(a, 'b', 1)"
    assert list(intrusions("\n    ".join(["def __post_init__(self):", *body]))) == [3]


def test_no_object_is_changed_behind_its_back():
    files = list(Path(dant.__file__).parent.rglob("*.py"))
    assert files
    assert [(path, line) for path in files for line in intrusions(path.read_text())] == []
