"""Why a row or a fit is not used: a clause for people, which carries its facts for programs."""

from typing import Any, Self


class Reason(str):
    """It is text, because the records of released versions hold their reasons as text."""

    lacks: tuple[str, ...] = ()
    """The columns of which the row needs one, and has none."""
    doubt: str = ""
    """Why a value that the row needs is doubtful."""
    gate: str = ""
    """The gate that keeps the row's model from being refitted."""
    designs: tuple[int, int] | None = None
    """If there are too few designs: how many there are, and how many a refit needs."""

    def __new__(cls, words: str, **facts: Any) -> Self:
        reason = super().__new__(cls, words)
        vars(reason).update(facts)
        return reason


def facts_of(why: str) -> Reason:
    """The reason itself, or for plain words, such as a user's, one with no facts."""
    return why if isinstance(why, Reason) else Reason(why)
