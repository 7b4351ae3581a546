"""Holds every call to Excel's type library, as pyvbaanalysis ships it. Lower-case names are our own."""

import json
import types
from pathlib import Path

ENGLISH = (1.0, 1.0, ".", ",", *[None] * 21, "General")  # as much of International as HSCP reads
MEMBERS = {}
ENUMS = {}
_NONE = -4142  # xlNone stands for "none" in several enumerations


def load(path):
    library = json.loads(Path(path).read_text(encoding="utf-8"))
    for name, described in library["types"].items():
        MEMBERS[name.partition(".")[2]] = {member["name"]: member for member in described["members"]}
    for constant in library["constants"].values():
        ENUMS.setdefault(constant.get("type"), {_NONE}).add(constant.get("value"))


def check(target, name, assigned=()):
    if name.islower():
        return
    member = MEMBERS[target.kind].get(name)
    if member is None:
        raise AttributeError(f"Excel's {target.kind} has no {name}")
    for value in assigned:
        if member["kind"] != "property" or member.get("access") == "read-only":
            raise AttributeError(f"{target.kind}.{name} cannot be set")
        allowed = ENUMS.get(member.get("declaredType"))
        if allowed and not isinstance(value, bool) and value not in allowed:
            raise ValueError(f"{value} is not an {member['declaredType']}")


def answer(action, target, *rest):
    """Carries out one request of the program's."""
    if action == "get":
        check(target, rest[0])
        return getattr(target, *rest)
    if action == "set":
        check(target, rest[0], rest[1:])
        return setattr(target, *rest)
    return list(target) if action == "list" else target(*rest[0], **rest[1])


class Com:
    """An object of Excel's, named as in the type library."""

    @property
    def kind(self):
        return type(self).__name__


class Recorded(Com):
    """A part of Excel that LibreOffice has no match for. It only remembers what it was told."""

    kind = ""

    def __init__(self, kind):
        self.kind, self.items = kind, {}

    def __getattr__(self, name):
        returns = MEMBERS[self.kind].get(name, {}).get("returns")
        if not returns:
            raise AttributeError(f"{self.kind}.{name} was read but never set")
        return vars(self).setdefault(name, Recorded(returns.partition(".")[2]))

    def __call__(self, index=None):
        if index is None:
            return self
        kind = MEMBERS[self.kind]["Item"]["returns"].partition(".")[2]
        return self.items.setdefault(index, Recorded(kind))

    def Delete(self):
        self.deleted = True


class Collection(Com):
    kind = ""

    def __init__(self, kind, members, **methods):
        self.kind, self.members = kind, members
        vars(self).update(methods)

    def __iter__(self):
        return iter(list(self.members()))

    def __call__(self, key=None):
        if key is None:
            return self
        if isinstance(key, str):
            return next(member for member in self if member.Name.casefold() == key.casefold())
        return list(self)[key - 1]

    Item = __call__

    @property
    def Count(self):
        return len(list(self))


def collection(kind, members, owner, **methods):
    return Collection(kind, members, **{name: types.MethodType(f, owner) for name, f in methods.items()})


def mapped(holder, name, to_uno=lambda value: value, from_uno=lambda value: value):
    """A property of Excel's that is one property of a UNO object."""
    return property(
        lambda self: from_uno(getattr(holder(self), name)),
        lambda self, value: setattr(holder(self), name, to_uno(value)),
    )


def swapped(colour):
    """COM has blue in the high byte, and UNO has red."""
    return int.from_bytes(colour.to_bytes(3, "little"), "big")


def hundredths(points):
    return round(points * 2540 / 72)


def points(hundredths_of_mm):
    return hundredths_of_mm * 72 / 2540
