"""The barrier's event trees, beside values that were worked out apart from the engine."""

from railrisk_xl import functions as rr
from railrisk_xl.cases import case_table
from tests.functions.support import by_name
from tests.validation.comparison import Comparison, Source

MODEL = [case_table("barrier", name) for name in ("sequences", "gates", "events")]
YEARLY = "1.008432 9.676877e-3 5.093093e-4 0.1241414 6.403083e-3 1.306752e-4 1.884291e-4 3.845491e-6"
TOTAL, MONTHLY = "The collective risk", "The same with the battery tested every 730 hours"


def risks():
    changes = [["Measure", "Item", "Column", "Value"], ["M", "Battery", "Test interval", 730]]
    total = sum(by_name(rr.ETA_RISK(*MODEL), "Risk").values())
    return {TOTAL: total, MONTHLY: rr.ETA_MEASURES(changes, *MODEL)[1][2]}


WORKED = Source(
    "Worked event trees",
    "This project worked these values out apart from the engine, by brute force over every state, for the "
    "illustrative level crossing in `cases/barrier`. They are neither published nor a peer's.",
    (
        Comparison(
            "The barrier's sequences in a year",
            "Long-run means",
            "ETA_SEQUENCES",
            {f"S{number}": value for number, value in enumerate(YEARLY.split(), 1)},
            lambda: by_name(rr.ETA_SEQUENCES(*MODEL), "Frequency"),
            note="One battery serves the barriers and the driver's warning. Multiplying the branches would give "
            "7.3e-4 for S5, which is nine times too low.",
        ),
        Comparison(
            "The barrier's risk",
            "Equivalent fatalities a year",
            "ETA_RISK ETA_MEASURES",
            {TOTAL: "8.790515e-3", MONTHLY: "1.874993e-3"},
            risks,
        ),
    ),
    published=None,
)
