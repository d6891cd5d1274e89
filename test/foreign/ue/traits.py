"""The table of traits, which the files batch*.py fill.

A trait is a function that edits each message whose kind starts with `on`, or a class that overrides
something of hooks.py or phone.py. `cases` is a list of ids with spaces between them. `check` is the check
that must fail, or for a doubtful trait warn; while imssim errs, `missed` says why. The other keywords
go under `ue` in the lab file, but for `security` and `respond`.
"""
import importlib
import pathlib

from bodies import LATITUDE, LONGITUDE
from phone import FACTS, Phone
from registration import IMSI, PASSWORD

TRAITS = {}


def broken(clause, cases, check="", on="", missed="", **facts):
    """Declares a UE that breaks one "shall"."""
    return declare("fail", clause, cases, check, on, facts, missed)


def doubtful(clause, cases, check, on="", **facts):
    """Declares a UE that was written as broken, where a legal one can look the same or the text can be read two ways."""
    return declare("pass", clause, cases, check, on, facts, "")


def legal(clause, cases, on="", missed="", **facts):
    """Declares a UE that is odd, and right."""
    return declare("pass", clause, cases, "", on, facts, missed)


def declare(verdict, clause, cases, check, on, facts, missed):
    def add(trait):
        def edit(self, message):
            if message.kind.startswith(on):
                trait(message)

        name = trait.__name__
        if name in TRAITS:
            raise ValueError(f"two traits are called {name}")
        phone = type(name, (trait, Phone), {}) if isinstance(trait, type) else type(name, (Phone,), {"edit": edit})
        row = {"name": name, "clause": clause, "cases": cases.split(), "verdict": verdict, "check": check}
        TRAITS[name] = phone, row | {"missed": missed, "lab": lab(**facts)}
        return trait
    return add


def lab(security="none", respond="3s", **facts):
    """The lab file. Whoever starts the UE fills in its URL."""
    position = {"latitude": LATITUDE, "longitude": LONGITUDE, "radius": 200}
    return {"network": {"pcscf": ["127.0.0.1:0", "127.0.0.1:0"], "security": security},
            "subscribers": [{"imsi": IMSI, "msisdn": "+15555550123", "password": PASSWORD}],
            "patience": {"respond": respond, "quiet": "1s"},
            "ue": FACTS | {"reattempt": "ims", "dial": {"emergency": "112"}, "capabilities": ["ecall"],
                           "driver": {"type": "http", "url": "{url}"},
                           "position": position, "timers": {"t1": "500ms", "registration": "4s"}} | facts}


def load():
    for batch in sorted(pathlib.Path(__file__).parent.glob("batch*.py")):
        importlib.import_module(batch.stem)
    return TRAITS
