"""A real audit has exactly the keys and types that its records declare."""

import json
import subprocess
import sys
from collections import Counter
from functools import cache
from types import UnionType
from typing import Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

import pytest

from ferryfit.report.audit_records import Audit

declared_keys = cache(get_type_hints)


def check(value, kind, seen):
    """Assert that a value is of a type, and note in `seen` the keys that each record had."""
    origin, arguments = get_origin(kind), get_args(kind)
    if is_typeddict(kind):
        declared = declared_keys(kind)
        seen.update(dict.fromkeys(declared, 0))
        assert kind.__required_keys__ <= set(value) <= set(declared), kind.__name__
        for key, each in value.items():
            seen[key] += 1
            check(each, declared[key], seen)
    elif origin in (Union, UnionType):
        assert arguments[1:] == (type(None),)
        if value is not None:
            check(value, arguments[0], seen)
    elif origin is Literal:
        assert value in arguments
    elif origin in (list, dict):
        assert isinstance(value, origin)
        for each in value.values() if origin is dict else value:
            check(each, arguments[-1], seen)
    else:
        assert isinstance(value, (int, float) if kind is float else kind)


def test_the_audit_has_the_declared_keys_and_no_others(audited):
    seen = Counter()
    check(json.loads(json.dumps(audited)), Audit, seen)

    assert [key for key, count in seen.items() if not count] == []


def test_a_key_too_many_or_too_few_is_noticed(audited):
    without_tables = {key: value for key, value in audited.items() if key != "tables"}
    for wrong in (audited | {"surplus": 1}, without_tables):
        with pytest.raises(AssertionError, match="Audit"):
            check(wrong, Audit, Counter())


def test_the_records_and_their_presentation_load_no_heavy_library():
    code = (
        "import sys, ferryfit.report.terminal.audit, ferryfit.release.scorecard;"
        "print({'numpy', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
