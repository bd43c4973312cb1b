"""The declaration of a physical check, under the name that earlier versions gave it."""

from ferryfit.fit._check_specs import Changeable as Changeable
from ferryfit.fit._check_specs import CheckSpec as CheckSpec
