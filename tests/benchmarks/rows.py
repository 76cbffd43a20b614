"""What the benchmark runs. The cases of cases/ have synthetic series, except kazarlis-20."""

import json
import random
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cliffs import CLIFFS, Change, Record

CASES = Path(__file__).resolve().parent / "cases"
EXAMPLES = CASES.parents[2] / "examples"


@dataclass
class Row:
    name: str
    case: Path
    gap: float
    flags: tuple[str, ...] = ()
    peer_seconds: float | None = None
    command: tuple[str, ...] = ("solve",)
    has_baseline: bool = True
    """False where release 1.1.0 would take many minutes."""


def repeat(steps: int, times: int) -> Change:
    """The first steps of a case, over and over, so that every part of the horizon is equally hard."""

    def change(case: Record) -> None:
        case["profiles"] = {name: values[:steps] * times for name, values in case["profiles"].items()}
        case["time"]["steps"] = steps * times

    return change


def quarter_hours(case: Record) -> None:
    case["profiles"] = {name: [v for v in values for _ in range(4)] for name, values in case["profiles"].items()}
    case["time"] |= {"steps": 4 * case["time"]["steps"], "step_minutes": 15}


def noisy_quarter_hours(case: Record) -> None:
    quarter_hours(case)
    dice = random.Random(1)
    case["profiles"]["load"] = [round(kw * dice.gauss(1, 0.03), 1) for kw in case["profiles"]["load"]]


def add_store_and_contract(case: Record) -> None:
    old = {"id": "Old", "capacity_kwh": 500, "max_charge_kw": 100, "max_discharge_kw": 100, "min_soc": 0.3}
    case["storage"].append(case["storage"][0] | old | {"charge_efficiency": 0.88, "discharge_efficiency": 0.88})
    day = [0.12] * 6 + [0.2] * 11 + [0.3] * 4 + [0.2] * 3
    limits = {"id": "Grid", "bus": "B1", "max_import_kw": 450, "max_export_kw": 200, "billing_period": "month"}
    prices = {"buy_price_per_kwh": day * 365, "sell_price_per_kwh": 0.05}
    case["grids"] = [
        limits | prices | {"contract_kw": "optimize", "contract_cost_per_kw": 12, "excess_cost_per_kw": 30}
    ]


def remove_pv(case: Record) -> None:
    case["renewables"] = []


def remove_tank(case: Record) -> None:
    case["storage"] = [store for store in case["storage"] if store["id"] != "Tank"]


def office_to_size(folder: Path) -> Path:
    """The office example, with only what the sizing peer covers."""
    case = json.loads((EXAMPLES / "office-tariff.json").read_text())
    case["time"]["time_zone"] = "UTC"
    case["economics"] = {"discount_rate": 0.06, "years": 20}
    grid, plant, store = case["grids"][0], case["renewables"][0], case["storage"][0]
    kept = ("energy_rates", "energy_periods", "monthly_demand_rates", "period_demand_rates", "demand_periods")
    grid |= {"max_export_kw": 0, "tariff": {key: grid["tariff"][key] for key in kept}}
    plant |= {"lifetime_years": 20, "sizing": {"max_kw": 2000}}
    store |= {"lifetime_years": 20, "sizing": {"max_kwh": 4000, "max_kw": 1000}}
    store |= {"wear_cost_per_kwh": 0, "upkeep_per_kwh_year": 0}
    (folder / "office.json").write_text(json.dumps(case))
    return folder / "office.json"


def rows(folder: Path) -> list[Row]:
    def changed(name: str, source: Path, change: Change, gap: float, **more: Any) -> Row:
        case = json.loads(source.read_text())
        change(case)
        (folder / f"{name}.json").write_text(json.dumps(case))
        return Row(name, folder / f"{name}.json", gap, **more)

    def cliff(name: str, example: str, change: Change, gap: float, years: int) -> Row:
        def over_years(case: Record) -> None:
            repeat(8760, years)(case)
            change(case)

        if years == 1:
            return changed(name, EXAMPLES / f"{example}.json", change, gap, flags=("--time-limit", "60"))
        return changed(f"{name}-{years}-years", EXAMPLES / f"{example}.json", over_years, gap, has_baseline=False)

    thesis, published = EXAMPLES / "thesis-base-1.json", EXAMPLES / "thesis-base-1-as-published.json"
    year, greek, village = EXAMPLES / "island-year.json", EXAMPLES / "greek-feeder.json", CASES / "village.json"
    office = EXAMPLES / "office-tariff.json"
    study = ("study", "renewable-share")
    add_pv = ("--add", "pv", "--shares", "0:1:6", "--of", "demand")
    return [
        Row("village", village, 0.001),
        Row("island-year", year, 0.001),
        changed("island-month", year, repeat(730, 1), 0.001, peer_seconds=120),
        Row("quarter-hours", CASES / "quarter-hours.json", 0.001),
        Row("seasonal-store", CASES / "seasonal-store.json", 0.005),
        changed("village-10-years", village, repeat(8760, 10), 0.001),
        changed("village-6-shares", village, remove_pv, 0.001, flags=add_pv, command=study),
        changed("two-stores-contract", village, add_store_and_contract, 0.01),
        changed("island-year-15-min", year, quarter_hours, 0.001),
        Row("office-tariff", office, 0.001),
        changed("office-tariff-15-min", office, noisy_quarter_hours, 0.001),
        Row("thesis-base-1", thesis, 0.001, peer_seconds=120),
        Row("as-published-5s", published, 0.001, ("--time-limit", "4.5")),
        Row("as-published", published, 0.001, peer_seconds=120),
        Row("island-week", CASES / "island-week.json", 0.002, peer_seconds=120),
        Row("kazarlis-20", CASES / "kazarlis-20.json", 0.001, peer_seconds=120),
        Row("greek-day", greek, 0.001),
        changed("greek-31-days", greek, repeat(24, 31), 0.001),
        changed("island-30-days", year, repeat(720, 1), 0.005),
        changed("island-300-days", year, repeat(720, 10), 0.005),
        Row("share-sweep-8", thesis, 0.001, ("--convert", "G3,G7,G5", "--shares", "0:0.21:8"), command=study),
        changed("wind-diesel-heat", CASES / "wind-diesel-heat-tank.json", remove_tank, 0.005, has_baseline=False),
        *(
            Row(name, CASES / f"{name}.json", 0.015, has_baseline=False)
            for name in ("wind-diesel-heat-tank", "dc-village", "hydrogen-island", "depot")
        ),
        *(cliff(*row, years) for years in (1, 10) for row in CLIFFS),
    ]
