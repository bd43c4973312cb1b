"""Within one test process, the costly stages are worked out once for the same arguments.

A stage is known by the whole content of its arguments, so any change to data or declarations is
worked out afresh. Files are always read and written for real. A test of whether a second run
agrees with the first, or one that patches the inside of a stage, must be marked `afresh`.
`pytest --afresh` runs every test so, as CI does once.
"""

import copyreg
import hashlib
import io
import pickle
import sys
from dataclasses import replace
from functools import cache, partial, wraps
from importlib import import_module

import pytest

from ferryfit.clean.db.database import Database, names_in
from ferryfit.ingest.dictionary import Table
from ferryfit.jobs import quiet

afresh = pytest.mark.usefixtures("nothing_remembered")


def _digest(*arguments):
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream)
    # Otherwise equal values would differ by which of their parts are one object.
    pickler.fast = True
    # A table's definition also holds caches, which refer back to it.
    pickler.dispatch_table = copyreg.dispatch_table | {Table: lambda table: (str, (repr(table),))}
    pickler.dump(arguments)
    return hashlib.sha256(stream.getvalue()).digest()


class Memory:
    """The latest results of one stage."""

    is_on = True

    def __init__(self, size):
        self._size, self._results = size, {}

    def recall(self, arguments, work):
        if not Memory.is_on:
            return work()
        key = _digest(*arguments)
        self._results[key] = self._results.pop(key) if key in self._results else work()
        if len(self._results) > self._size:
            del self._results[next(iter(self._results))]
        return self._results[key]


def _cleaning(build):
    memory = Memory(40)

    def remembered(raw):
        # Tests change the clean tables, so each gets its own.
        return pickle.loads(memory.recall([raw], lambda: pickle.dumps(build(raw))))

    return remembered


def _regression(regress):
    memory = Memory(2000)
    return lambda *arguments: memory.recall(arguments, lambda: regress(*arguments))


class _RememberingDatabase(Database):
    """A query is known by its text and by the content of the tables that it names."""

    memory = Memory(2000)

    def __init__(self, tables):
        tables = dict(tables)
        super().__init__(tables)
        self._names, self._content = set(tables), cache(lambda name: _digest(tables[name]))

    def columns(self, sql, wanted):
        tables = {name: self._content(name) for name in sorted(names_in(sql) & self._names)}
        found = self.memory.recall([sql, wanted, tables], partial(super().columns, sql, wanted))
        return {name: values.copy() for name, values in found.items()}


def _fitting(fit_all):
    memory = Memory(16)

    def remembered(
        data, declared, fingerprint="", progress=quiet, latest=None, cross_validate=False
    ):
        def work():
            return fit_all(data, declared, fingerprint, progress, latest, cross_validate)

        # The latest release enters only the back-test, which the copy works out for itself.
        run = memory.recall([data, declared, fingerprint, cross_validate], work)
        return replace(run, data=data, results=dict(run.results), latest=latest)

    return remembered


def remember_stages():
    """Put the remembering stages in place, for the rest of this process."""
    for module, name, remembering in (
        ("clean.build", "build", _cleaning),
        ("jobs.stages", "fit_all", _fitting),
    ):
        stage = getattr(import_module(f"ferryfit.{module}"), name)
        remembered = wraps(stage)(remembering(stage))
        for path, user in list(sys.modules.items()):
            if path.startswith("ferryfit.") and vars(user).get(name) is stage:
                setattr(user, name, remembered)
    # Only as a refit calls them, so that their own tests always run them.
    import_module("ferryfit.fit.inputs.model_rows").Database = _RememberingDatabase
    refit = import_module("ferryfit.fit.refit")
    refit.regress_with_choice = _regression(refit.regress_with_choice)
    refit.regress_supported = _regression(refit.regress_supported)
