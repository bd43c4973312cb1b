"""Find the user's edits that an update leaves in their files, but robs of their effect.

An edit's effect is the difference between the results with it and with the bundled entry. That is
measured before the update and after it, so nothing here knows what supersedes what.
"""

from collections.abc import Callable
from dataclasses import fields, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ferryfit.calibrate import calibrate
from ferryfit.coefficients import Release
from ferryfit.engine import Method
from ferryfit.engine.multi_release import what_if
from ferryfit.errors import FerryfitError
from ferryfit.fit.inputs.model_rows import RowSource
from ferryfit.fit.model_specs import Declarations
from ferryfit.fit.refit import Refit, refit
from ferryfit.physics import Array
from ferryfit.release.sensitivity import FIGURES, REFERENCE_BRIEFS
from ferryfit.text import joined
from ferryfit.update.outcome import Conflict
from ferryfit.update.uses import Use, _is_design, read_by_fits, uses_of

_KINDS = {"constants": "constant", "ratios": "ratio", "models": "model"}
# The calibration cancels an edit if it leaves under a quarter of a change that could be noticed.
_LEAST_SHARE, _NOTICEABLE = 0.25, 0.003


class Edit(NamedTuple):
    """A declaration that the user has changed."""

    section: str
    name: str
    was: Any
    """What was bundled. None for a constant that the user added."""
    now: Any
    """What is bundled now. For a constant it is `was`, so that the step is the same both times."""


def edits_in(base: Declarations, own: Declarations, new: Declarations) -> list[Edit]:
    """The user's changes to the bundle `base` that the bundle `new` does not make too."""
    edits = []
    for name, constant in own.constants.items():
        was = base.constants.get(name)
        if constant.value not in [each.value for each in (was, new.constants.get(name)) if each]:
            edits.append(Edit("constants", name, was, was))
    for section in ("ratios", "models"):
        for name, was in getattr(base, section).items():
            now = getattr(new, section).get(name, was)
            if getattr(own, section).get(name, was) not in (was, now):
                edits.append(Edit(section, name, was, now))
    return edits


class Stage:
    """A workspace's refit before or after the update, with what each use of it reads."""

    def __init__(self, run: Refit) -> None:
        self.run, self.release, self.uses = run, run.candidate(), uses_of(run)

    @cached_property
    def usual(self) -> list[list[float]]:
        """The numbers that each of `uses` gives."""
        return [use.numbers(self.release) for use in self.uses]

    @cached_property
    def read(self) -> list[set[str]]:
        """The constants that each of `uses` reads."""
        return [use.constants_read(self.release) for use in self.uses]


class _Trial:
    """One edit at one stage: the results with it, and with the entry `bundled` in its place."""

    def __init__(self, stage: Stage, edit: Edit, bundled: Any) -> None:
        self.stage, self.edit, self.bundled = stage, edit, bundled
        self.uses, self._usual = list(stage.uses), list(stage.usual)
        if edit.section != "constants":
            # A model or ratio that no use reads still matters to the programs that load a release.
            self.uses.append(Use("the released values", self._own_numbers))
            self._usual.append(self.uses[-1].numbers(stage.release))

    @cached_property
    def refitted(self) -> Release:
        """The release that a refit gives without the edit."""
        run, edit = self.stage.run, self.edit
        entries = getattr(run.declared, edit.section) | {edit.name: self.bundled}
        entries = {name: entry for name, entry in entries.items() if entry}
        declared = run.declared.model_copy(update={edit.section: entries})
        try:
            source = RowSource(run.data, declared)
            if edit.section == "constants" and edit.name not in read_by_fits(run.declared):
                fits = {name: fit for name, fit in run.results.items() if not fit.spec.calibrates}
                plain = Refit(**{each.name: getattr(run, each.name) for each in fields(Refit)})
                again = replace(plain, declared=declared, results=fits)
            else:
                again = refit(run.data, declared, source=source)
            # The plain candidate has the factors, and spares the back-test.
            return Refit.candidate(calibrate(again, None, source))
        except FerryfitError:
            # The user's other declarations depend on the edit, so it cannot be tried alone.
            return self.stage.release

    def undone(self, release: Release) -> Release:
        """`release` with the edited entry alone taken back, and all else held."""
        section, name = self.edit.section, self.edit.name
        if section == "ratios":
            ratios = {key: self.refitted.ratios[key] for key in self._ratio_names(self.refitted)}
            return release.replacing(ratios=ratios)
        if section == "models" and name in self.refitted:
            return release.replacing([self.refitted[name]])
        if section == "constants" and self.bundled:
            return release.replacing(constants={name: self.bundled.model_dump()})
        return _without(release, name)

    def is_read(self, index: int) -> bool:
        """Whether the use of that index looks the edited constant up."""
        return self.edit.section == "constants" and self.edit.name in self.stage.read[index]

    def responds(self, index: int) -> bool:
        """Whether the result of the use of that index depends on the edit."""
        if self.edit.section == "constants" and not self.is_read(index):
            return False
        return self.uses[index].differs(self._usual[index], self.undone(self.stage.release))

    def responds_to_far_values(self, index: int) -> bool:
        """Whether a quarter of the edited constant, or four times it, would change that use."""
        name, release = self.edit.name, self.stage.release
        far = ({name: {"value": release.constant(name) * factor}} for factor in (0.25, 4))
        use, usual = self.uses[index], self._usual[index]
        return any(use.differs(usual, release.replacing(constants=c)) for c in far)

    def change(self, without: Release) -> Array:
        """The logarithm of each reference design's figures, over those that `without` gives."""
        try:
            return np.nan_to_num(np.log(_figures(self.stage.release) / _figures(without)))
        except FerryfitError:
            return np.zeros((len(REFERENCE_BRIEFS), len(FIGURES)))

    def _ratio_names(self, release: Release) -> list[str]:
        return [key for key in release.ratios if key.partition("_")[2] == self.edit.name]

    def _own_numbers(self, release: Release) -> object:
        if self.edit.section == "ratios":
            return [release.ratios[key] for key in self._ratio_names(release)]
        return [equation.coefficients for equation in release[self.edit.name].equations]


def superseded(edit: Edit, before: Stage, after: Stage) -> Conflict | None:
    """A conflict if the edit changed or was read by something that now ignores it, else None."""
    old, new = _Trial(before, edit, edit.was), _Trial(after, edit, edit.now)
    had = [i for i in range(len(old.uses)) if old.is_read(i) or old.responds(i)]
    lost = [i for i in had if _has_lost(old, new, i)]
    places = _in_words([old.uses[i] for i in lost], [old.uses[i] for i in had])
    if edit.name in read_by_fits(before.run.declared) - read_by_fits(after.run.declared):
        places.append("the fits")
    if not places:
        return None
    what = "your change"
    if edit.section == "constants":
        what = f"your value, {after.run.declared.constants[edit.name].value:g},"
    why = f"{what} stays in the file, but no longer affects {_joined(places)}."
    cure = _cure(old, new, lost[0]) if lost else "No bundled model's SQL names it now."
    return Conflict(after.run.declared.files[edit.name], edit.name, f"{why} {cure}")


def offset(edit: Edit, before: Stage, after: Stage) -> str | None:
    """A note if the edit is still used, but the new calibration cancels most of what it did."""
    old, new = _Trial(before, edit, edit.was), _Trial(after, edit, edit.now)
    direct = new.change(new.undone(after.release))
    ship, figure = np.unravel_index(np.abs(direct).argmax(), direct.shape)
    if abs(direct[ship, figure]) < _NOTICEABLE:
        return None
    left = new.change(new.refitted)[ship, figure]
    if new.refitted is after.release or left / direct[ship, figure] > _LEAST_SHARE:
        return None
    earlier = old.change(old.refitted)[ship, figure]
    if abs(earlier) < _NOTICEABLE or left / earlier > _LEAST_SHARE:
        return None
    return (
        f"Your change to the {_KINDS[edit.section]} {edit.name} is still used, but the calibration "
        f"on real ships now cancels most of it. It changed the {list(FIGURES.values())[figure]} of "
        f"the reference {REFERENCE_BRIEFS[ship].family} design by {np.expm1(earlier):+z.1%}, and "
        f"now does so by {np.expm1(left):+z.1%}. `design --no-calibration` shows its full effect."
    )


def successor(
    edited: str,
    declared: Declarations,
    old: Release,
    new: Release,
    counts: Callable[[Release], bool],
) -> str | None:
    """Say which model or constant has taken the place of `edited`, and what the user can do.

    It is one that `old` lacks, and whose removal from `new` gives a release in which the edit
    `counts` again. None if there is no such entry.
    """
    newcomers = {name: "model" for name in new if name not in old}
    newcomers |= {name: "constant" for name in new.constants if name not in old.constants}
    # The entries of a tank series come from its runs, and there is no declaration to delete.
    deletable = [name for name in newcomers if name in declared.files]
    # Each try designs ships, and a successor is usually declared beside what it replaces.
    for name in sorted(deletable, key=lambda n: declared.files[n] != declared.files[edited]):
        kind = newcomers[name]
        if counts(_without(new, name)):
            return (
                f"The {kind} {name} takes its place. Either change that {kind} instead, or delete "
                f"it from {declared.files[name]} to bring your value back into use."
            )
    return None


def _has_lost(old: _Trial, new: _Trial, index: int) -> bool:
    if new.responds(index):
        return False
    if not new.is_read(index):
        return True
    # It is read and changes nothing. That is no loss for a limit that no sample ship reaches.
    return old.responds(index) and not new.responds_to_far_values(index)


def _cure(old: _Trial, new: _Trial, index: int) -> str:
    """What has taken the edit's place in the use of that index, and what the user can do."""
    edit, declared = new.edit, new.stage.run.declared
    use = new.uses[index]

    def counts(release: Release) -> bool:
        if edit.section == "constants" and not new.is_read(index):
            return edit.name in use.constants_read(release)
        return use.differs(use.numbers(release), new.undone(release))

    if cure := successor(edit.name, declared, old.stage.release, new.stage.release, counts):
        return cure
    if edit.section != "constants" and not new.responds(len(new.uses) - 1):
        key = "min_designs" if edit.section == "ratios" else "gates.min_designs"
        return (
            f"The {_KINDS[edit.section]} is now fitted to the data. If you changed its published "
            f"values and want them used, set its {key} above the number of designs."
        )
    return (
        "After a refit, `ferryfit diff latest candidate` shows what has changed. To get the "
        "earlier results, use a release that you made before this update."
    )


def _without(release: Release, name: str) -> Release:
    copy = release.replacing(without=[name])
    copy.constants = {key: entry for key, entry in copy.constants.items() if key != name}
    return copy


def _figures(release: Release) -> Array:
    cases = [[([brief], release)] for brief in REFERENCE_BRIEFS]
    return np.vstack([what_if(case, list(FIGURES), Method()) for case in cases])


def _in_words(lost: list[Use], had: list[Use]) -> list[str]:
    """The lost uses. Designs by other methods go unsaid if those by the default are named."""
    designs = [use for use in lost if use.family]
    if not designs:
        return [use.what for use in lost]
    others = [use.what for use in lost if not _is_design(use)]
    words = "designs"
    if families := _some(designs, had, lambda use: use.family):
        words = f"{_joined(families)} designs"
    if engines := _some(designs, had, lambda use: use.engine.replace("_", " ")):
        words += f" with {_joined(engines)} engines"
    return [words, *others]


def _some(lost: list[Use], had: list[Use], trait: Callable[[Use], str]) -> list[str]:
    """The values of a trait among the lost uses; empty if that is every value that there was."""
    values = list(dict.fromkeys(map(trait, lost)))
    return values if set(values) < {trait(use) for use in had if trait(use)} else []


def _joined(words: list[str]) -> str:
    return joined(words, len(words), "or")
