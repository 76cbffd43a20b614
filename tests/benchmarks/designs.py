"""Designs to time: the village and the office, and ordinary changes that make them harder."""

import json
from pathlib import Path

from cliffs import Change, Record, gas_set, pump, second_battery
from rows import EXAMPLES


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


DESIGNS: list[tuple[str, str, Change]] = [
    ("village", "village", unchanged),
    ("village-pump", "village", pump),
    ("village-second-battery", "village", second_battery_to_size),
    ("office-gas-set", "office-tariff", office_with_gas_set),
    ("office-48-hours", "office-tariff", office_that_survives),
]


def write_designs(folder: Path) -> list[Path]:
    paths = []
    for name, example, change in DESIGNS:
        case = json.loads((EXAMPLES / f"{example}.json").read_text())
        change(case)
        paths.append(folder / f"design-{name}.json")
        paths[-1].write_text(json.dumps(case))
    return paths
