"""Solves a benchmark case with PyPSA and HiGHS: `peer.py CASE GAP SECONDS`.

It covers what those cases use, at hourly steps. PyPSA's own unit commitment is used, and the rules that it lacks are
added: longest runs, start tiers, quadratic costs, reserve, and a store that may not charge and discharge at once. A
long case goes in the same windows as in `mgs`.
"""

import json
import logging
import os
import sys
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pypsa

Record = dict[str, Any]
WINDOW, LOOK_AHEAD, LONGEST_WHOLE, TANGENTS, AGES = 24, 12, 200, 8, 1000


@dataclass
class State:
    on: dict[str, bool]
    hours: dict[str, int]
    energy: dict[str, float]


class Window:
    def __init__(self, case: Record, steps: range, state: State) -> None:
        self.case, self.state = case, state
        self.units: list[Record] = case["generators"]
        self.stores: list[Record] = case.get("storage", [])
        self.network = pypsa.Network()
        self.network.set_snapshots(steps)
        self.steps = self.network.snapshots
        self.add_components()
        self.model = self.network.optimize.create_model()
        for unit in self.units:
            self.add_unit_rules(unit)
        for store in self.stores:
            self.add_store_rules(store)
        self.add_reserve()

    def series(self, value: Any) -> Any:
        if isinstance(value, dict):
            value = np.array(self.case["profiles"][value["profile"]]) * value.get("scale", 1)
        return pd.Series(np.asarray(value)[self.steps] if np.ndim(value) else value, index=self.steps, dtype=float)

    def variable(self, kind: str, name: str) -> Any:
        return self.model[kind].sel(name=name, drop=True)

    def add_components(self) -> None:
        add = self.network.add
        add("Bus", [bus["id"] for bus in self.case["buses"]])
        for line in self.case.get("lines", []):
            add("Line", line["id"], bus0=line["from"], bus1=line["to"], x=line["x_ohm"], s_nom=line["limit_kva"])
        for load in self.case["loads"]:
            kw = self.series(load["power_kw"])
            add("Load", load["id"], bus=load["bus"], p_set=kw)
            if load.get("sheddable", True):
                price = load.get("shed_cost_per_kwh", 10)
                add("Generator", f"shed {load['id']}", bus=load["bus"], p_nom=1, p_max_pu=kw, marginal_cost=price)
        for plant in self.case.get("renewables", []):
            weather = self.series(plant["availability"])
            add("Generator", plant["id"], bus=plant["bus"], p_nom=plant["max_kw"], p_max_pu=weather)
        for unit in self.units:
            name, size = unit["id"], unit["max_kw"]
            ramps = {}
            if "ramp_up_kw_per_hour" in unit:
                up, down = unit["ramp_up_kw_per_hour"] / size, unit["ramp_down_kw_per_hour"] / size
                ramps = dict(ramp_limit_up=up, ramp_limit_start_up=up, ramp_limit_down=down, ramp_limit_shut_down=down)
            add(
                "Generator",
                name,
                bus=unit["bus"],
                committable=True,
                p_nom=size,
                p_min_pu=unit.get("min_kw", 0) / size,
                marginal_cost=unit.get("cost_per_kwh", 0),
                stand_by_cost=unit.get("cost_per_hour", 0),
                start_up_cost=unit.get("start_costs", [{"cost": 0}])[-1]["cost"],
                shut_down_cost=unit.get("stop_cost", 0),
                min_up_time=unit.get("min_up_hours", 0),
                min_down_time=unit.get("min_down_hours", 0),
                up_time_before=self.state.hours[name] if self.state.on[name] else 0,
                down_time_before=0 if self.state.on[name] else self.state.hours[name],
                **ramps,
            )
        for store in self.stores:
            power, floor = store["max_discharge_kw"], self.floor(store)
            add(
                "StorageUnit",
                store["id"],
                bus=store["bus"],
                p_nom=power,
                p_min_pu=-store["max_charge_kw"] / power,
                max_hours=(store.get("max_soc", 1) * store["capacity_kwh"] - floor) / power,
                efficiency_store=store.get("charge_efficiency", 1),
                efficiency_dispatch=store.get("discharge_efficiency", 1),
                state_of_charge_initial=self.state.energy[store["id"]] - floor,
                marginal_cost=store.get("wear_cost_per_kwh", 0),
            )

    @staticmethod
    def floor(store: Record) -> float:
        return float(store.get("min_soc", 0) * store["capacity_kwh"])

    def add_unit_rules(self, unit: Record) -> None:
        name, require = unit["id"], self.model.add_constraints
        on, kw = self.variable("Generator-status", name), self.variable("Generator-p", name)
        if "ramp_up_kw_per_hour" in unit and not self.state.on[name]:
            require(kw.isel(snapshot=0) <= unit["ramp_up_kw_per_hour"])
        if longest := unit.get("max_up_hours"):
            require(on.rolling(snapshot=longest + 1).sum() <= longest)
        tiers = unit.get("start_costs", [])
        if len(tiers) == 2 and tiers[1]["after_hours_off"] > unit.get("min_down_hours", 1):
            cold = tiers[1]["after_hours_off"]
            hot = self.model.add_variables(0, 1, coords=[self.steps], name=f"hot {name}")
            off_before = AGES if self.state.on[name] else self.state.hours[name]
            still_hot = pd.Series(off_before + np.arange(len(self.steps)) < cold, index=self.steps, dtype=float)
            require(hot - self.variable("Generator-start_up", name) <= 0)
            require(hot - self.variable("Generator-shut_down", name).rolling(snapshot=cold).sum() <= still_hot)
            self.model.objective += (tiers[0]["cost"] - tiers[1]["cost"]) * hot.sum()
        if square := unit.get("cost_per_kw2h"):
            cost = self.model.add_variables(0, coords=[self.steps], name=f"square {name}")
            for point in np.linspace(unit["min_kw"], unit["max_kw"], TANGENTS):
                require(cost - 2 * square * point * kw + square * point**2 * on >= 0)
            self.model.objective += cost.sum()

    def add_store_rules(self, store: Record) -> None:
        name, require = store["id"], self.model.add_constraints
        if self.steps[-1] + 1 == self.case["time"]["steps"]:
            final = store.get("initial_soc", 0.5) * store["capacity_kwh"] - self.floor(store)
            require(self.variable("StorageUnit-state_of_charge", name).isel(snapshot=-1) >= final)
        # As in mgs, the binaries are left out where doing both at once cannot pay.
        if store.get("charge_efficiency", 1) * store.get("discharge_efficiency", 1) > 1:
            charging = self.model.add_variables(binary=True, coords=[self.steps], name=f"charging {name}")
            most = store["max_discharge_kw"]
            require(self.variable("StorageUnit-p_store", name) - store["max_charge_kw"] * charging <= 0)
            require(self.variable("StorageUnit-p_dispatch", name) + most * charging <= most)

    def add_reserve(self) -> None:
        reserve, require = self.case["reserve"], self.model.add_constraints
        demand = sum(self.series(load["power_kw"]) for load in self.case["loads"])
        needed = self.series(reserve["share_of_load"]) * demand
        held = sum(unit["max_kw"] * self.variable("Generator-status", unit["id"]) for unit in self.units)
        if reserve.get("rule") == "capacity":
            require(held >= needed + demand)
            return
        held -= sum(self.variable("Generator-p", unit["id"]) for unit in self.units)
        for store in self.stores:
            name = store["id"]
            offer = self.model.add_variables(0, coords=[self.steps], name=f"reserve {name}")
            net = self.variable("StorageUnit-p_dispatch", name) - self.variable("StorageUnit-p_store", name)
            require(offer + net <= store["max_discharge_kw"])
            require(offer - store["discharge_efficiency"] * self.variable("StorageUnit-state_of_charge", name) <= 0)
            held += offer
        require(held >= needed)

    def solve(self, gap: float, seconds: float) -> float:
        """Returns the gap reached."""
        options = dict(mip_rel_gap=gap, time_limit=seconds, threads=os.cpu_count(), log_to_console=False)
        self.network.optimize.solve_model(solver_name="highs", solver_options=options, io_api="direct")
        return float(self.model.solver_model.getInfo().mip_gap)

    def keep(self, count: int) -> float:
        """Moves the state past the first steps, and returns their exact cost."""
        kept, total = self.steps[:count], 0.0
        output = self.network.generators_t.p.loc[kept]
        total += float((output * self.network.generators.marginal_cost).to_numpy().sum())
        for unit in self.units:
            name = unit["id"]
            for on, kw in zip(self.network.generators_t.status.loc[kept, name] > 0.5, output[name], strict=True):
                if on != self.state.on[name]:
                    reached = [t for t in unit.get("start_costs", []) if t["after_hours_off"] <= self.state.hours[name]]
                    total += (reached[-1]["cost"] if reached else 0) if on else unit.get("stop_cost", 0)
                    self.state.on[name], self.state.hours[name] = on, 0
                self.state.hours[name] += 1
                total += on * unit.get("cost_per_hour", 0) + unit.get("cost_per_kw2h", 0) * kw**2
        for store in self.stores:
            name, stores = store["id"], self.network.storage_units_t
            total += stores.p_dispatch.loc[kept, name].sum() * store.get("wear_cost_per_kwh", 0)
            self.state.energy[name] = stores.state_of_charge.loc[kept[-1], name] + self.floor(store)
        return total


def main(case: Record, gap: float, seconds: float) -> None:
    initial = {unit["id"]: unit.get("initial", {}) for unit in case["generators"]}
    state = State(
        {name: each.get("on", False) for name, each in initial.items()},
        {name: each.get("hours", AGES) for name, each in initial.items()},
        {store["id"]: store.get("initial_soc", 0.5) * store["capacity_kwh"] for store in case.get("storage", [])},
    )
    steps = case["time"]["steps"]
    stride = WINDOW if steps > LONGEST_WHOLE else steps
    total = widest = 0.0
    for first in range(0, steps, stride):
        window = Window(case, range(first, min(steps, first + stride + LOOK_AHEAD)), state)
        widest = max(widest, window.solve(gap, seconds))
        total += window.keep(stride)
    print(json.dumps({"objective": total, "gap": widest}))


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    main(json.loads(Path(sys.argv[1]).read_text()), float(sys.argv[2]), float(sys.argv[3]))
