"""Concept design of fast ferries from a coefficient release (Saraç Williams 2002).

    from ferryfit.engine import Brief, design
    ship = design(Brief("VC", passengers=650, cars=150, service_speed_kn=36))

Every function works on arrays with one entry per ship, so ten thousand briefs cost little more
than one.
"""

from ferryfit.engine.brief import Brief, Method, NoDesignError
from ferryfit.engine.concept import design, design_many
from ferryfit.engine.design_record import Design

__all__ = ["Brief", "Design", "Method", "NoDesignError", "design", "design_many"]
