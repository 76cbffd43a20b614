"""Designs to time: the village and the office, ordinary changes that make them harder, and a village with heat."""

import json
from pathlib import Path

from cliffs import Change, Record, gas_set, pump, second_battery
from rows import CASES, EXAMPLES


def unchanged(_: Record) -> None:
    return


def second_battery_to_size(case: Record) -> None:
    second_battery(case)
    prices = {"investment_per_kwh": 180, "lifetime_years": 8, "wear_cost_per_kwh": 0}
    case["storage"][-1] |= prices | {"sizing": {"max_kwh": 2400}}


def open_office(case: Record) -> None:
    case["renewables"][0]["sizing"] = {"max_kw": 2000}
    case["storage"][0]["sizing"] = {"max_kwh": 20000, "max_kw": 2000}


def office_with_gas_set(case: Record) -> None:
    open_office(case)
    gas_set(case)
    case["generators"][0] |= {"investment_per_kw": 900, "sizing": {"max_kw": 600, "step_kw": 100}}


def office_that_survives(case: Record) -> None:
    open_office(case)
    case["limits"] = {"survival_hours": 48}


def wind_and_heat_to_size(case: Record) -> None:
    """The sets and the oil boiler exist. The prices are made up, and high, as in a remote village."""
    for unit in case["generators"]:
        unit |= {"existing": True, "replacement_per_kw": 100 if unit["bus"] == "Heat" else 900}
    (wind,), (battery, tank), (heater,) = case["renewables"], case["storage"], case["converters"]
    wind |= {"investment_per_kw": 3200, "upkeep_per_kw_year": 60, "sizing": {"max_kw": 2000}}
    battery |= {"investment_per_kwh": 450, "investment_per_kw": 300, "sizing": {"max_kwh": 3000, "max_kw": 1000}}
    heater |= {"investment_per_kw": 200, "sizing": {"max_kw": 1000}}
    tank |= {"investment_per_kwh": 15, "lifetime_years": 25, "sizing": {"max_kwh": 20000}}
    case["economics"] = {"discount_rate": 0.05, "years": 20}


VILLAGE, OFFICE = EXAMPLES / "village.json", EXAMPLES / "office-tariff.json"
DESIGNS: list[tuple[str, Path, Change]] = [
    ("village", VILLAGE, unchanged),
    ("village-pump", VILLAGE, pump),
    ("village-second-battery", VILLAGE, second_battery_to_size),
    ("office-gas-set", OFFICE, office_with_gas_set),
    ("office-48-hours", OFFICE, office_that_survives),
    ("wind-diesel-heat", CASES / "wind-diesel-heat-tank.json", wind_and_heat_to_size),
]


def write_designs(folder: Path) -> list[Path]:
    paths = []
    for name, source, change in DESIGNS:
        case = json.loads(source.read_text())
        change(case)
        paths.append(folder / f"design-{name}.json")
        paths[-1].write_text(json.dumps(case))
    return paths
