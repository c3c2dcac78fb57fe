"""The 41 phase II model stocks and the indicator stocks (TCCHINOOK (23)-03 V3, appendix I and table 2)."""

from chinook_engine.data import shipped

MODEL_STOCKS = {row["code"]: row for row in shipped("model-stocks")}
OTHER_SPELLINGS = {row["also_spelled"]: code for code, row in MODEL_STOCKS.items() if row["also_spelled"]}

CHRISTMAS_TREE = {row["code"]: row["name"] for row in shipped("christmas-tree")}
"""Indicator stocks judged fit for fishery indices, by HRJ code. The report's TST is TBR in the HRJ files."""

EARLY_NET_STOCKS = ("WSH", "NIC", "LYY")
"""In the HRJ files, these stocks' ocean net catch is terminal from the second age row, not the third."""

COLUMBIA_STOCKS = ("WSH", "CWS", "SUM", "URB", "SPR", "BON", "CWF", "LRW", "LYF", "MCB")
COLUMBIA_FISHERIES = ("TCOL R N", "TCOL R S")


def standard_code(code: str) -> str:
    code = code.strip().upper()
    return OTHER_SPELLINGS.get(code, code)
