"""Small plans for the tests of plans, of completing and of repair."""


def plan_of(points, procedures, start=(), **more):
    """With one cluster K a level, in which the points start unless ``start`` says otherwise."""
    starts = dict.fromkeys(points, "K") | dict(start)
    gadget = {"points": list(points), "clusters": ["K"], "start": starts}
    steps = {name: body.split(", ") for name, body in procedures.items()}
    return {"format": 1, "name": "plan", "gadget": gadget, "schedule": {"procedures": steps}} | more


def with_entry(keys, entry):
    return keys | {"schedule": keys["schedule"] | {"entry": entry}}


THREE_MOVES = {
    "format": 1,
    "name": "three-moves",
    "gadget": {"points": ["a", "b"], "clusters": ["C"], "start": {"a": "C", "b": "C"}},
    "schedule": {
        "procedures": {
            "P": ["a -> C[-1]", "Q[-1]", "home[-1]"],
            "Q": ["Q[-1]", "a -> C[-2]", "P[-1]"],
            "home": ["a -> C"],
        }
    },
    "domain": {"scale": 3, "min": -300, "max": 300, "distinct": True},
}
# One move is the other's reverse.
GRAY_PLAN = plan_of("ax", {"on": "on[-1], x -> K[-1], off[-1]", "off": "on[-1], x -> K, off[-1]"})
GRAY = with_entry(GRAY_PLAN, "on") | {
    "leaf": {"points": ["z"], "clusters": ["K"], "start": {"z": "K"}}
}
# It works at scale 5, if a third point stays in K.
DOUBLING = {
    "on": "on[-1], x -> K[-1], off[-1], y -> K[-1]",
    "off": "on[-1], x -> K, off[-1], y -> K",
}
# Its middle works at scale 1/2 or -1/2, and at none above 1 or below -1.
SHRINKING = plan_of("ax", {"on": "x -> K[-1], on[-1], off[-1]", "off": "on[-1], x -> K, off[-1]"})
# Two copies of the first, on different points. Their middles share nothing.
TWO_ENTRIES = plan_of(
    "axy",
    {
        "on": "on[-1], x -> K[-1], off[-1]",
        "off": "on[-1], x -> K, off[-1]",
        "up": "up[-1], y -> K[-1], down[-1]",
        "down": "up[-1], y -> K, down[-1]",
    },
)
