"""Sizes a grid-connected site with PyPSA and HiGHS: `sizing_peer.py CASE`.

It covers an hourly year in UTC with no export, renewables and stores that last the project, and a tariff of time-of-use
energy, demand and fixed charges with no tiers.
"""

import json
import logging
import os
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pypsa

Record = dict[str, Any]


def periods(rules: list[Record], hours: Any, otherwise: int) -> Any:
    found = np.full(len(hours), otherwise)
    for rule in rules:
        days = {"all": True, "weekdays": hours.dayofweek < 5, "weekends": hours.dayofweek > 4}[rule.get("days", "all")]
        first, last = rule.get("from_month", 1), rule.get("to_month", 12)
        months = (hours.month - first) % 12 <= (last - first) % 12
        within = (hours.hour >= rule.get("from_hour", 0)) & (hours.hour < rule.get("to_hour", 24))
        found[days & months & within] = rule.get("period", 1)
    return found


def add_store(network: Any, store: Record, annuity: float) -> None:
    name = store["id"]
    network.add("Bus", name)
    network.add(
        "Store",
        name,
        bus=name,
        e_nom_extendable=True,
        e_nom_max=store["sizing"]["max_kwh"],
        e_min_pu=store.get("min_soc", 0),
        e_cyclic=True,
        capital_cost=annuity * store["investment_per_kwh"],
    )
    power = {"p_nom_extendable": True, "capital_cost": annuity * store["investment_per_kw"]}
    network.add("Link", f"in {name}", bus0="site", bus1=name, efficiency=store["charge_efficiency"], **power)
    power["capital_cost"] = 0
    network.add("Link", f"out {name}", bus0=name, bus1="site", efficiency=store["discharge_efficiency"], **power)


def add_demand_charges(network: Any, tariff: Record, hours: Any) -> None:
    model = network.model
    imports = model["Generator-p"].sel(name="grid", drop=True)
    period = periods(tariff.get("demand_periods", []), hours, 0)
    charges = []
    for month in range(1, 13):
        for rate in tariff.get("monthly_demand_rates", []):
            if rate.get("from_month", 1) <= month <= rate.get("to_month", 12):
                charges.append((rate["price_per_kw"], hours.month == month))
        for rate in tariff.get("period_demand_rates", []):
            charges.append((rate["price_per_kw"], (hours.month == month) & (period == rate.get("period", 1))))
    for number, (price, steps) in enumerate(charges):
        if steps.any():
            peak = model.add_variables(0, name=f"peak {number}")
            model.add_constraints(imports.isel(snapshot=np.flatnonzero(steps)) - peak <= 0)
            model.objective += price * peak


def main(case: Record) -> None:
    rate, years = case["economics"]["discount_rate"], case["economics"]["years"]
    annuity = rate / (1 - (1 + rate) ** -years)
    tariff = case["grids"][0]["tariff"]
    hours = pd.date_range(case["time"]["start"], periods=case["time"]["steps"], freq="h")

    def series(value: Record) -> Any:
        return np.array(case["profiles"][value["profile"]]) * value.get("scale", 1)

    network = pypsa.Network()
    network.set_snapshots(range(len(hours)))
    network.add("Bus", "site")
    network.add("Load", "load", bus="site", p_set=sum(series(load["power_kw"]) for load in case["loads"]))
    prices = {each.get("period", 1): each["price_per_kwh"] for each in tariff["energy_rates"]}
    price = np.array([prices[period] for period in periods(tariff.get("energy_periods", []), hours, 1)])
    network.add("Generator", "grid", bus="site", p_nom=case["grids"][0]["max_import_kw"], marginal_cost=price)
    fixed = 12 * tariff.get("fixed_per_month", 0) + 365 * tariff.get("fixed_per_day", 0)
    for plant in case.get("renewables", []):
        yearly = annuity * plant.get("investment_per_kw", 0) + plant.get("upkeep_per_kw_year", 0)
        if "sizing" in plant:
            size = {"p_nom_extendable": True, "p_nom_max": plant["sizing"]["max_kw"], "capital_cost": yearly}
        else:
            size = {"p_nom": plant["max_kw"]}
            fixed += yearly * plant["max_kw"]
        network.add("Generator", plant["id"], bus="site", p_max_pu=series(plant["availability"]), **size)
    for store in case.get("storage", []):
        add_store(network, store, annuity)
    model = network.optimize.create_model()
    for store in case.get("storage", []):
        name, power = store["id"], model["Link-p_nom"]
        given = store["discharge_efficiency"] * power.sel(name=f"out {name}", drop=True)
        model.add_constraints(power.sel(name=f"in {name}", drop=True) - given == 0)
        last = model["Store-e"].sel(name=name, drop=True).isel(snapshot=-1, drop=True)
        model.add_constraints(
            last - store.get("initial_soc", 0.5) * model["Store-e_nom"].sel(name=name, drop=True) == 0
        )
    add_demand_charges(network, tariff, hours)
    options = {"threads": os.cpu_count(), "log_to_console": False}
    network.optimize.solve_model(solver_name="highs", solver_options=options, io_api="direct")
    print(json.dumps({"net_present_cost": (model.objective.value + fixed) / annuity}))


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    main(json.loads(Path(sys.argv[1]).read_text()))
