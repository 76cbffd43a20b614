"""Ordinary changes to three example years, each of which takes them beyond one battery on one bus."""

import random
from collections.abc import Callable
from typing import Any

Record = dict[str, Any]
Change = Callable[[Record], None]


def renewables_behind_line(limit_kva: float) -> Change:
    def change(case: Record) -> None:
        case["buses"].append({"id": "Field"})
        ends = {"id": "Feeder", "from": case["buses"][0]["id"], "to": "Field"}
        case["lines"] = [ends | {"r_ohm": 0, "x_ohm": 0.02, "limit_kva": limit_kva}]
        for plant in case["renewables"]:
            plant["bus"] = "Field"

    return change


def second_island(case: Record) -> None:
    case["buses"].append({"id": "Isle"})
    for kind in ("loads", "generators", "renewables", "storage"):
        case[kind].append(case[kind][0] | {"id": case[kind][0]["id"] + " 2", "bus": "Isle"})
    case["loads"][1]["power_kw"] = case["loads"][0]["power_kw"] | {"scale": 0.7}


def second_battery(case: Record) -> None:
    size = {"capacity_kwh": 150, "max_charge_kw": 30, "max_discharge_kw": 40, "min_soc": 0.4, "initial_soc": 0.7}
    losses = {"charge_efficiency": 0.88, "discharge_efficiency": 0.9, "wear_cost_per_kwh": 0.06}
    case["storage"].append({"id": "Lead", "bus": case["buses"][0]["id"]} | size | losses)


def pump(case: Record) -> None:
    load = {"id": "Pump", "bus": case["buses"][0]["id"], "type": "shiftable", "power_kw": 5, "max_kw": 20}
    case["flexible_loads"] = [load]


def monthly_tank(case: Record) -> None:
    """The sets burn what they cost before, from a tank that is too small for most months."""
    price = 1.1
    case["fuels"] = [{"id": "Diesel", "price_per_unit": price, "tank": 28000, "delivery_every_days": 30}]
    for unit in case["generators"]:
        ends = (unit["min_kw"], unit["max_kw"])
        curve = [{"kw": kw, "per_hour": (unit["cost_per_hour"] + unit["cost_per_kwh"] * kw) / price} for kw in ends]
        unit |= {"fuel": "Diesel", "fuel_curve": curve, "cost_per_hour": 0, "cost_per_kwh": 0}


def set_of(name: str, bus: str, kw: float, per_kwh: float, per_hour: float, per_start: float) -> Record:
    costs = {"cost_per_kwh": per_kwh, "cost_per_hour": per_hour}
    starts = {"start_costs": [{"after_hours_off": 0, "cost": per_start}]}
    return {"id": name, "bus": bus, "max_kw": kw, "min_kw": 0.3 * kw} | costs | starts


def fleet(sizes_kw: list[float]) -> Change:
    def change(case: Record) -> None:
        bus, times = case["buses"][0]["id"], {"min_up_hours": 3, "min_down_hours": 2}
        case["generators"] = [
            set_of(f"D{number}", bus, kw, 0.31 - kw / 5000, 0.03 * kw, 0.04 * kw) | times
            for number, kw in enumerate(sizes_kw)
        ]

    return change


def gas_set(case: Record) -> None:
    case["generators"] = [set_of("Gas", case["buses"][0]["id"], 200, 0.09, 5, 8) | {"min_up_hours": 2}]


def unreliable_grid_and_diesel(case: Record) -> None:
    dice = random.Random(1)
    in_service = [1] * case["time"]["steps"]
    for start in dice.sample(range(len(in_service) - 4), len(in_service) // 60):
        hours = dice.choice((1, 4, 4))
        in_service[start : start + hours] = [0] * hours
    case["grids"][0]["availability"] = in_service
    case["loads"][0]["sheddable"] = True
    case["generators"] = [set_of("Diesel", case["buses"][0]["id"], 500, 0.27, 15, 8) | {"min_up_hours": 2}]


def net_metering(case: Record) -> None:
    case["renewables"][0]["max_kw"] = 1000
    case["grids"][0]["max_export_kw"] = 800
    case["grids"][0]["tariff"] |= {"exports": "net_metering", "export_price_per_kwh": 0}


def falling_tiers(case: Record) -> None:
    tariff = case["grids"][0]["tariff"]
    tariff["energy_rates"] = [
        rate | {"above": above, "price_per_kwh": factor * rate["price_per_kwh"]}
        for rate in tariff["energy_rates"]
        for above, factor in ((0, 1.2), (50000, 1), (100000, 0.8))
    ]


def least_emissions(case: Record) -> None:
    case.setdefault("settings", {})["objective"] = "emissions"


def ac_feeder(case: Record) -> None:
    """The load and the renewables each stand at the end of a cable from the plant."""
    plant = case["buses"][0]["id"]
    case["buses"] += [{"id": "Homes"}, {"id": "Field"}]
    case["lines"] = [{"id": bus, "from": plant, "to": bus, "r_ohm": 0.04, "x_ohm": 0.02} for bus in ("Homes", "Field")]
    case["loads"][0]["bus"] = "Homes"
    case["renewables"][0]["bus"] = "Field"
    case.setdefault("settings", {})["network"] = "ac"


# The name of each row, its example, its change and its gap.
CLIFFS: list[tuple[str, str, Change, float]] = [
    ("village-line", "village", renewables_behind_line(50), 0.005),
    ("village-two-islands", "village", second_island, 0.005),
    ("village-second-battery", "village", second_battery, 0.015),
    ("village-pump", "village", pump, 0.015),
    ("village-emissions", "village", least_emissions, 0.005),
    ("village-ac", "village", ac_feeder, 0.005),
    ("island-line", "island-year", renewables_behind_line(250), 0.005),
    ("island-tank", "island-year", monthly_tank, 0.015),
    ("island-ten-unlike", "island-year", fleet([20, 25, 30, 40, 45, 50, 60, 70, 80, 90]), 0.015),
    ("island-ten-alike", "island-year", fleet([50] * 10), 0.015),
    ("office-gas", "office-tariff", gas_set, 0.015),
    ("office-outages", "office-tariff", unreliable_grid_and_diesel, 0.015),
    ("office-net-metering", "office-tariff", net_metering, 0.005),
    ("office-falling-tiers", "office-tariff", falling_tiers, 0.005),
]
