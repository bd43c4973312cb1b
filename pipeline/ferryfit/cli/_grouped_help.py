"""The help of `design` and `sweep`, whose many options stand under headings."""

from typing import Any

from typer.core import TyperCommand

_GROUPS = {
    "The ship": "family passengers service_speed_kn cars lane_m range_nm",
    "Results": "output as_json plot best same_size uncertainty price_year",
    "Plant and hull": "engine propulsor hull_material engines engine_rpm battery_wh_per_kg "
    "battery_usable_percent",
    "Route": "route_nm crossings_per_year turnaround_min load_factor_percent fuel_usd_per_t "
    "electricity_usd_per_kwh grid_co2_kg_per_kwh",
    "Load and margins": "mass_per_passenger_kg mass_per_car_t freight_t deadweight_t crew "
    "service_mcr_percent weight_margin_percent",
    "Limits and fixed dimensions": "max_loa_m max_beam_m max_draught_m fixed_loa_m fixed_beam_m",
    "Real ships to follow": "parent like_builder",
    "Proportions and comfort": "slenderness beam_draught_ratio block_coefficient separation_ratio "
    "comfort seat_area_m2 passenger_area_ratio decks",
    "Method": "release sizing no_balance balance_method no_calibration fuel_basis seed",
    "A table of briefs": "briefs decimal encoding sheet maps sets",
}
_HEADINGS = {name: heading for heading, names in _GROUPS.items() for name in names.split()}


class GroupedCommand(TyperCommand):
    """Typer groups options only in its boxed help, which is slow to load and hard to search."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.params.sort(key=lambda option: list(_HEADINGS).index(str(option.name)))

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[Any]] = {}
        for option in self.get_params(ctx):
            heading = _HEADINGS.get(str(option.name), "Help")
            sections.setdefault(heading, []).append(option.get_help_record(ctx))
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)
