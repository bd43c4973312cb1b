"""Print each module's public names and their parameters, for a version that is being released.

Usage: python tests/compat/list_names.py > tests/compat/names_VERSION.txt
"""

import ast
from pathlib import Path

SOURCE = Path(__file__).parents[2] / "pipeline"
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


def exported(body):
    for node in body:
        if isinstance(node, ast.Assign) and getattr(node.targets[0], "id", "") == "__all__":
            yield from ast.literal_eval(node.value)


if __name__ == "__main__":
    for path in sorted(SOURCE.rglob("*.py")):
        if path.name != "__main__.py":
            module = ".".join(path.relative_to(SOURCE).with_suffix("").parts)
            body = ast.parse(path.read_text(encoding="utf-8")).body
            names = dict.fromkeys([*exported(body), *entries(body)])
            print(module.removesuffix(".__init__"), *names)
