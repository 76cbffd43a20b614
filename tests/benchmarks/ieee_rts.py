"""The generators and load of the IEEE Reliability Test System of 1979 as a case, with kW standing for MW."""

import json
from pathlib import Path

PEAK = 2850
# Count, rating, mean hours to failure and to repair.
UNITS = [
    (5, 12, 2940, 60),
    (4, 20, 450, 50),
    (6, 50, 1980, 20),
    (4, 76, 1960, 40),
    (3, 100, 1200, 50),
    (4, 155, 960, 40),
    (3, 197, 950, 50),
    (1, 350, 1150, 100),
    (2, 400, 1100, 150),
]
# Percentages: a week's peak of the year's, a day's of its week's, and an hour's load of its day's peak.
WEEKS = """86.2 90 87.8 83.4 88 84.1 83.2 80.6 74 73.7 71.5 72.7 70.4 75 72.1 80 75.4 83.7 87 88 85.6 81.1 90 88.7 89.6
86.1 75.5 81.6 80.1 88 72.2 77.6 80 72.9 72.6 70.5 78 69.5 72.4 72.4 74.3 74.4 80 88.1 88.5 90.9 94 89 94.2 97 100
95.2"""
DAYS = "93 100 98 96 94 77 75"
WINTER = (
    "67 63 60 59 59 60 74 86 95 96 96 95 95 95 93 94 99 100 100 96 91 83 73 63",
    "78 72 68 66 64 65 66 70 80 88 90 91 90 88 87 87 91 100 99 97 94 92 87 81",
)
SUMMER = (
    "64 60 58 56 56 58 64 76 87 95 99 100 99 100 100 97 96 96 93 92 92 93 87 72",
    "74 70 66 65 64 62 62 66 81 86 91 93 93 92 91 91 92 94 95 95 100 93 88 80",
)
SPRING_AND_AUTUMN = (
    "63 62 60 58 59 65 72 85 95 99 100 99 93 92 90 88 90 92 96 98 96 90 80 70",
    "75 73 69 66 65 65 68 74 83 89 92 94 91 90 90 86 85 88 92 100 97 95 90 85",
)


def shares(percentages: str) -> list[float]:
    return [float(word) / 100 for word in percentages.split()]


def hourly_load() -> list[float]:
    load: list[float] = []
    for week, of_year in enumerate(shares(WEEKS), start=1):
        weekday, weekend = WINTER if week <= 8 or week >= 44 else SUMMER if 18 <= week <= 30 else SPRING_AND_AUTUMN
        for day, of_week in enumerate(shares(DAYS)):
            load += [PEAK * of_year * of_week * of_day for of_day in shares(weekday if day < 5 else weekend)]
    return load


def write_case(folder: Path) -> Path:
    load = hourly_load()
    units = [
        {"id": f"U{kw}-{number}", "bus": "B1", "max_kw": kw, "mean_hours_to_failure": up, "mean_hours_to_repair": down}
        for count, kw, up, down in UNITS
        for number in range(1, count + 1)
    ]
    case = {
        "format": "microgrid-studio-case",
        "version": 1,
        "time": {"start": "2025-01-06T00:00", "steps": len(load)},
        "buses": [{"id": "B1"}],
        "loads": [{"id": "Load", "bus": "B1", "power_kw": load}],
        "generators": units,
    }
    (folder / "ieee-rts.json").write_text(json.dumps(case))
    return folder / "ieee-rts.json"
