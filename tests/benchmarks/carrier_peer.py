"""Sizes a site of several carriers with PyPSA and HiGHS: `carrier_peer.py CASE`.

It covers one undiscounted year in which O&M stands for each size's whole cost: loads, renewables, generators with
by-products, converters, cyclic stores whose power follows their capacity, and connections with a monthly demand charge.
A generator's minimum output is left out, which leaves the peer a linear problem.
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


def size_of(asset: Record, per_output: float = 1) -> Record:
    """PyPSA rates a link on its input, of which `per_output` is needed for each kW."""
    if "sizing" not in asset:
        return {"p_nom": asset["max_kw"] * per_output}
    return {
        "p_nom_extendable": True,
        "p_nom_min": asset["sizing"].get("min_kw", 0) * per_output,
        "p_nom_max": asset["sizing"]["max_kw"] * per_output,
        "capital_cost": asset["upkeep_per_kw_year"] / per_output,
    }


def add_generator(network: Any, unit: Record) -> None:
    name, cost = unit["id"], unit.get("cost_per_kwh", 0)
    if "by_products" not in unit:
        network.add("Generator", name, bus=unit["bus"], marginal_cost=cost, **size_of(unit))
        return
    (by_product,) = unit["by_products"]
    fuel = f"fuel of {name}"
    network.add("Bus", fuel)
    network.add("Generator", fuel, bus=fuel, p_nom=np.inf, marginal_cost=cost)
    outputs = {"bus1": unit["bus"], "bus2": by_product["bus"], "efficiency2": by_product["kw_per_kw"]}
    network.add("Link", name, bus0=fuel, **outputs, **size_of(unit))


def add_store(network: Any, store: Record) -> None:
    """A storage unit is sized by its power."""
    hours = store["capacity_kwh"] / store["max_discharge_kw"]
    network.add(
        "StorageUnit",
        store["id"],
        bus=store["bus"],
        p_nom_extendable=True,
        p_nom_max=store["sizing"]["max_kwh"] / hours,
        max_hours=hours,
        capital_cost=store["upkeep_per_kwh_year"] * hours,
        marginal_cost=store.get("wear_cost_per_kwh", 0),
        efficiency_store=store.get("charge_efficiency", 1),
        efficiency_dispatch=store.get("discharge_efficiency", 1),
        standing_loss=store.get("self_discharge_per_hour", 0),
        cyclic_state_of_charge=True,
    )


def network_of(case: Record) -> Any:
    def series(value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        return np.array(case["profiles"][value["profile"]]) * value.get("scale", 1)

    network = pypsa.Network()
    network.set_snapshots(range(case["time"]["steps"]))
    network.snapshot_weightings.loc[:, :] = case["time"]["step_minutes"] / 60
    for bus in case["buses"]:
        network.add("Bus", bus["id"])
        if "spill_cost_per_kwh" in bus:
            vent = {"sign": -1, "p_nom": np.inf, "marginal_cost": bus["spill_cost_per_kwh"]}
            network.add("Generator", f"vent of {bus['id']}", bus=bus["id"], **vent)
    for load in case["loads"]:
        kw = series(load["power_kw"])
        network.add("Load", load["id"], bus=load["bus"], p_set=kw)
        if load.get("sheddable", True):
            shedding = {"p_nom": np.max(kw), "marginal_cost": load["shed_cost_per_kwh"]}
            network.add("Generator", f"shedding of {load['id']}", bus=load["bus"], **shedding)
    for grid in case.get("grids", []):
        price = series(grid["buy_price_per_kwh"])
        network.add("Generator", grid["id"], bus=grid["bus"], p_nom=grid["max_import_kw"], marginal_cost=price)
    for plant in case.get("renewables", []):
        available = series(plant["availability"])
        network.add("Generator", plant["id"], bus=plant["bus"], p_max_pu=available, **size_of(plant))
    for unit in case.get("generators", []):
        add_generator(network, unit)
    for each in case.get("converters", []):
        efficiency = each["efficiency"]
        link = {"bus0": each["from"], "bus1": each["to"], "marginal_cost": each.get("cost_per_kwh", 0) * efficiency}
        network.add("Link", each["id"], efficiency=efficiency, **link, **size_of(each, 1 / efficiency))
    for store in case.get("storage", []):
        add_store(network, store)
    return network


def add_demand_charges(model: Any, grid: Record, time: Record) -> None:
    months = pd.date_range(time["start"], periods=time["steps"], freq=f"{time['step_minutes']}min").month
    imports = model["Generator-p"].sel(name=grid["id"], drop=True)
    for rate in grid.get("tariff", {}).get("monthly_demand_rates", []):
        for month in range(1, 13):
            peak = model.add_variables(0, name=f"peak {month}")
            model.add_constraints(imports.isel(snapshot=np.flatnonzero(months == month)) - peak <= 0)
            model.objective += rate["price_per_kw"] * peak


def main(case: Record) -> None:
    network = network_of(case)
    model = network.optimize.create_model()
    for grid in case.get("grids", []):
        add_demand_charges(model, grid, case["time"])
    options = {"threads": os.cpu_count(), "log_to_console": False}
    network.optimize.solve_model(solver_name="highs", solver_options=options, io_api="direct")
    print(json.dumps({"net_present_cost": model.objective.value}))


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    main(json.loads(Path(sys.argv[1]).read_text()))
