"""Sets the PV model's yearly yield beside pvlib's PVWatts chain: `pv_yield.py NSRDB_FILE.csv`."""

import json
import subprocess
import sys
from pathlib import Path

import pvlib

MGS = Path(__file__).resolve().parents[2] / "build/bin/mgs"


def reference(path: str, tilt: int, azimuth: int) -> float:
    weather, site = pvlib.iotools.read_nsrdb_psm4(path)
    system = pvlib.pvsystem.PVSystem(
        surface_tilt=tilt,
        surface_azimuth=azimuth,
        module_parameters={"pdc0": 1, "gamma_pdc": -0.0037},
        inverter_parameters={"pdc0": 1},
        temperature_model_parameters=pvlib.temperature.TEMPERATURE_MODEL_PARAMETERS["sapm"]["open_rack_glass_polymer"],
    )
    chain = pvlib.modelchain.ModelChain.with_pvwatts(
        system, pvlib.location.Location(site["latitude"], site["longitude"])
    )
    chain.run_model(weather[["ghi", "dni", "dhi", "temp_air", "wind_speed"]])
    return float(chain.results.ac.sum())


def main(path: str) -> None:
    for tilt, azimuth in ((0, 180), (33, 180), (20, 90), (20, 270)):
        flags = ["--weather", "pv", "--tilt", str(tilt), "--azimuth", str(azimuth), "--json"]
        ours = json.loads(subprocess.check_output([str(MGS), "series", path, *flags]))["sum"]
        theirs = reference(path, tilt, azimuth)
        print(f"| {tilt}° | {azimuth}° | {ours:.0f} | {theirs:.0f} | {100 * (ours / theirs - 1):+.1f} % |")


if __name__ == "__main__":
    main(sys.argv[1])
