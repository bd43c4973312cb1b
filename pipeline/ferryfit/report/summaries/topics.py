"""What a model is about, told from its declaration, so that users' own models find a place too."""

import re

from ferryfit.fit.model_specs import ModelSpec
from ferryfit.ingest.dictionary import describe

TOPICS = ("dimensions", "resistance", "masses", "costs", "calibration", "other")

# The first topic with a word in the model's response or title wins: "Cost of a diesel engine" is a
# cost, and "Height of a trawler's centre of gravity" no main dimension.
_WORDS = {
    "costs": "cost price musd usd",
    "other": "stability trawler metacentric righting gravity",
    "masses": "mass weight deadweight lightship displacement",
    "resistance": "resistance drag wetted efficiency thrust power form_factor",
    "dimensions": "length beam draught draft depth area loa lwl",
}
_UNITS = {"t": "masses", "kW": "resistance", "m": "dimensions", "m²": "dimensions"}


def topic(spec: ModelSpec) -> str:
    """The model's topic, one of `TOPICS`, judged by its response or failing that by its title."""
    if spec.calibrates:
        return "calibration"
    for text in (spec.response, spec.title.lower()):
        for name, words in _WORDS.items():
            if re.search(rf"(?<![a-z])({'|'.join(words.split())})(?![a-z0-9])", text):
                return name
        if by_unit := _UNITS.get(describe(spec.response).unit):
            return by_unit
    return "other"
