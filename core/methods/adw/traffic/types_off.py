"""The aircraft types that an order keeps off a runway."""

from collections.abc import Collection, Sequence

from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs import aircraft

HEAVY = "heavy"
PROPELLER = "propeller"
_CLASSES = {
    "HEAVY": HEAVY,
    "HEAVIES": HEAVY,
    "PROPELLER": PROPELLER,
    "PROPELLERS": PROPELLER,
    "PROP": PROPELLER,
    "PROPS": PROPELLER,
}


def normalised(names: Sequence[str]) -> tuple[str, ...]:
    """Each name once: a designator in capitals, `HEAVY` or `PROPELLER`."""
    codes = (name.strip().upper() for name in names)
    return tuple(dict.fromkeys(_CLASSES.get(code, code) for code in codes if code))


def check(names: Sequence[str], fleet: Collection[str], field: str) -> None:
    """Refuse a name that would keep nothing off because it is misspelt."""
    for name in normalised(names):
        if name not in (HEAVY, PROPELLER, *map(str.upper, fleet)) and not aircraft.find(name):
            why = f"{name} is neither a known type designator, nor “{HEAVY}” or “{PROPELLER}”"
            raise InputError(why, field)


def is_kept_off(code: str, names: Sequence[str]) -> bool:
    known = aircraft.find(code)
    own = {code.strip().upper()}
    if known and known.is_heavy:
        own.add(HEAVY)
    if known and known.has_propellers:
        own.add(PROPELLER)
    return not own.isdisjoint(normalised(names))
