"""The groups of one METAR that the analyses use.

Each group is recognised by its form, in any order, so that an irregular group does not lose the report.
Trends and remarks are not observations, except the remark that gives the temperature in tenths.
"""

import math
import re
from typing import NamedTuple

from aerorisk.core.inputs.tables import quantities

HEADING = re.compile(
    r"(?:\b(?P<corrected>COR|AMD|CC[A-Z]) (?:METAR |SPECI )?)?"
    r"\b(?P<station>[A-Z][A-Z0-9]{3}) (?:(?P<also>COR) )?"
    r"(?P<day>\d\d)(?P<hour>\d\d)(?P<minute>\d\d)"
    r"(?: ?Z\b|(?= (?:AUTO |COR )?(?:\d{3}|VRB)\d\d\S* ?(?:KT|MPS)))"
)
_NOT_OBSERVED = re.compile(
    r" (RMKS?|TEMPO|BECMG|NOSIG|INTER|TREND|GRADU|RAPID|PROB\d\d|FM ?\d{4,6}"
    r"|(BLACK)?(BLU\+?|WHT|GRN|YLO\d?|AMB|RED)) "
)
_WIND = re.compile(r" (\d{3}|VRB|///)/?P?(\d{2,3})(?: ?GP?(\d{2,3}))? ?(KT|MPS|KMH|KPH)S?(?= )")
_WIND_WITHOUT_UNIT = re.compile(r" (?:AUTO |COR )*(\d{3}|VRB)(\d\d)(?:G(\d\d))?()(?= )")
_TEMPERATURE = re.compile(r" ([M-]?)(\d\d) ?/ ?(?:[M-]?\d\d|//|XX|MM|M)?(?= )")
_TENTHS = re.compile(r" T([01])(\d{3})(?:[01]\d{3})? ")
_PRESSURE = re.compile(r" (?:Q|QNH|A) ?(\d{3,4}|\d\d\.\d\d)(?:INS|HPA)?(?= )")
_METRES = re.compile(r" [MP]?(\d{4})(?:NDV|[NSEW]{1,2}|M)?(?= )")
_KILOMETRES = re.compile(r" (\d\d?) ?KM(?= )")
_MILES = re.compile(r" [MP]?(?:(?:(\d) ?)??(\d\d?)/([1-9]\d?)|(\d{1,3}(?:\.\d+)?)) ?SM(?= )")
_CEILING = re.compile(r" (?:BKN|OVC|VV) ?(\d{3})(?!\d)")
_UNKNOWN_SKY = re.compile(r" (?:BKN|OVC|VV|///)///")
_WIND_UNITS = {"KT": "kt", "MPS": "m/s", "KMH": "km/h", "KPH": "km/h"}
# 9999 and CAVOK mean this much or more.
_GOOD_VISIBILITY_M = 10_000.0
_LEAST_HUNDREDTHS_INHG = 2000


class Observation(NamedTuple):
    """NaN where not reported. sky_unknown is 1 if the station could not tell whether there is a ceiling."""

    wind_from_deg: float = math.nan
    wind_kt: float = math.nan
    gust_kt: float = math.nan
    temperature_c: float = math.nan
    qnh_hpa: float = math.nan
    visibility_m: float = math.nan
    ceiling_ft: float = math.nan
    sky_unknown: float = 0.0
    wind_unit: str = ""


def is_observation(body: str) -> bool:
    return bool(_WIND.search(f"{body} ") or _TEMPERATURE.search(f"{body} ") or body.startswith(" NIL"))


def is_forecast(before: str, body: str) -> bool:
    """A TAF has its period of validity straight after its time."""
    return bool(re.search(r"\bTAF\b", before[-12:]) or re.match(r" (\d{4}/\d{4}|\d{6}) ", body))


def correction(heading: re.Match[str], body: str) -> int:
    """0 for an original report, 1 for COR or CCA, 2 for CCB and so on."""
    after = re.match(r"(?: AUTO)? (COR|CC[A-Z])\b", body)
    mark = after[1] if after else heading["corrected"] or heading["also"]
    if not mark:
        return 0
    return 1 if mark in ("COR", "AMD") else ord(mark[2]) - ord("A") + 1


def decode(body: str, usual_wind_unit: str = "") -> Observation:
    """body: what follows the time, in capitals. A wind without its unit takes the station's usual one."""
    whole = f" {' '.join(re.sub('[,;]', ' ', body).split())} "
    end = _NOT_OBSERVED.search(whole)
    observed = whole[: end.start() + 1] if end else whole
    bases_ft = [100.0 * int(hundreds) for hundreds in _CEILING.findall(observed)]
    return _wind(observed, usual_wind_unit)._replace(
        temperature_c=_temperature_c(observed, whole[len(observed) - 1 :]),
        qnh_hpa=_qnh_hpa(observed),
        visibility_m=_visibility_m(_PRESSURE.sub("", observed)),
        ceiling_ft=min(bases_ft, default=math.nan),
        sky_unknown=float(bool(_UNKNOWN_SKY.search(observed))),
    )


def _wind(observed: str, usual_unit: str) -> Observation:
    found = _WIND.search(observed) or _WIND_WITHOUT_UNIT.match(observed)
    if found is None:
        return Observation(0.0, 0.0) if " CALM " in observed else Observation()
    direction, speed, gust, written_unit = found.groups()
    unit = _WIND_UNITS.get(written_unit, usual_unit if int(speed) else "kt")
    if not unit:
        return Observation()
    kt_per_unit = quantities.SPEED.convert(1.0, unit, "kt")
    return Observation(
        wind_from_deg=float(direction) if direction.isdigit() else math.nan,
        wind_kt=int(speed) * kt_per_unit,
        gust_kt=int(gust) * kt_per_unit if gust else math.nan,
        wind_unit=unit if written_unit else "",
    )


def _temperature_c(observed: str, remarks: str) -> float:
    whole = _TEMPERATURE.search(observed)
    degrees = int(whole[2]) * (-1.0 if whole[1] else 1.0) if whole else math.nan
    if tenths := _TENTHS.search(remarks):
        precise = int(tenths[2]) / (-10 if tenths[1] == "1" else 10)
        if not abs(precise - degrees) > 1:
            return precise
    return degrees


def _qnh_hpa(observed: str) -> float:
    """The size of the number tells hectopascals from hundredths of an inch, whichever letter it has."""
    found = _PRESSURE.search(observed)
    number = float(found[1].replace(".", "")) if found else math.nan
    is_inches = number >= _LEAST_HUNDREDTHS_INHG
    return quantities.PRESSURE.convert(number / 100, "inHg", "hPa") if is_inches else number


def _visibility_m(observed: str) -> float:
    if " CAVOK " in observed:
        return _GOOD_VISIBILITY_M
    if found := _MILES.search(observed):
        whole, above, below, plain = found.groups()
        if above and len(above) == 2 and int(above) > int(below):
            # 11/2SM is one and a half miles.
            whole = above[0]
            above = above[1]
        miles = float(plain) if plain else int(whole or 0) + int(above) / int(below)
        return quantities.LENGTH.convert(miles, "mi", "m")
    if found := _METRES.search(observed):
        return _GOOD_VISIBILITY_M if found[1] == "9999" else float(found[1])
    found = _KILOMETRES.search(observed)
    return 1000.0 * int(found[1]) if found else math.nan
