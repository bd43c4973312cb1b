"""Print each module's public names and their parameters, for a version that is being released.

Usage: python tests/compat/list_names.py > tests/compat/names_VERSION.txt

A name is private if it, its class or its module begins with an underscore. Any other name must be
one of the closed set that versions 1.0.0 to 1.2.0 offered, or be documented in the manual.
"""

import ast
import inspect
import re
from functools import cache
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import ferryfit

HERE = Path(__file__).parent
PACKAGE = Path(ferryfit.__file__).parent
CLOSED_SET = [HERE / f"names_{version}.txt" for version in ("1.0.0", "1.1.0", "1.2.0")]
# The page design-keys.md is generated from the classes of this module.
KEYS_OF_A_DESIGN = "ferryfit.engine.design_record"
NOT_OFFERED = ("TYPE_CHECKING", "model_config")


def public_definitions(body):
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names = [node.name]
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            parts = [part for each in targets for part in getattr(each, "elts", [each])]
            names = [part.id for part in parts if isinstance(part, ast.Name)]
        else:
            continue
        yield from ((name, node) for name in names if name[0] != "_" and name not in NOT_OFFERED)


def entries(body):
    for name, node in public_definitions(body):
        if isinstance(node, ast.FunctionDef):
            by_place = [each.arg for each in (*node.args.posonlyargs, *node.args.args)]
            by_name = [each.arg for each in node.args.kwonlyargs]
            parameters = [*by_place, "*", *by_name] if by_name else by_place
            yield f"{name}({','.join(parameters)})"
        else:
            yield name
        if isinstance(node, ast.ClassDef):
            yield from (f"{name}.{member}" for member, _ in public_definitions(node.body))


def exported(module, body):
    """The names in `__all__`, with the members of those that a private module defines."""
    for node in body:
        if isinstance(node, ast.Assign) and getattr(node.targets[0], "id", "") == "__all__":
            for name in ast.literal_eval(node.value):
                yield name
                value = getattr(import_module(module), name)
                if "._" in getattr(value, "__module__", ""):
                    yield from entries(ast.parse(inspect.getsource(value)).body)


def public_entries():
    """The entries of each public module of the source."""
    found = {}
    for path in sorted(PACKAGE.rglob("*.py")):
        module = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
        module = module.removesuffix(".__init__")
        if "._" not in module:
            body = ast.parse(path.read_text(encoding="utf-8")).body
            found[module] = list(dict.fromkeys([*exported(module, body), *entries(body)]))
    return found


def listed_in(path):
    """The entries of each module in a list that was recorded."""
    lines = map(str.split, path.read_text(encoding="utf-8").splitlines())
    return {module: entries for module, *entries in lines}


@cache
def closed_set():
    return {
        (module, entry.partition("(")[0])
        for path in CLOSED_SET
        for module, entries in listed_in(path).items()
        for entry in ["", *entries]
    }


@cache
def documented():
    """Each object that the manual shows, with the members that it is limited to, if any."""
    manual = "".join(page.read_text("utf-8") for page in HERE.parents[1].glob("docs/**/*.md"))
    shown = re.findall(r"^::: (\S+)\n(?: +options: .*members: (false|\[.*\]))?", manual, re.M)
    return [(resolve_name(path), re.findall(r"\w+", members)) for path, members in shown]


def is_offered(module, entry):
    """Whether a name is in the closed set, or is documented."""
    path = entry.partition("(")[0]
    if (module, path) in closed_set():
        return True
    name, _, member = path.partition(".")
    value = getattr(import_module(module), name)
    whole_modules = [getattr(shown, "__name__", "") for shown, _ in documented()]
    if inspect.isclass(value) and value.__module__ in (KEYS_OF_A_DESIGN, *whole_modules):
        return True
    return any(
        value is shown and (not member or not members or member in members)
        for shown, members in documented()
    )


def strays(modules):
    """The public names that are neither in the closed set nor documented."""
    found = []
    for module, names in modules.items():
        found += [f"{module}:{entry}" for entry in names if not is_offered(module, entry)]
        if not names and (module, "") not in closed_set():
            found.append(module)
    return found


if __name__ == "__main__":
    for module, names in public_entries().items():
        print(module, *(entry for entry in names if is_offered(module, entry)))
