"""The model's kinds of file, each with its reader."""

from collections.abc import Callable
from typing import Any

from chinook_engine.formats.model.ccc import read_fishery_ccc, read_stock_ccc
from chinook_engine.formats.model.cei import read_cei
from chinook_engine.formats.model.cnr import read_cnr
from chinook_engine.formats.model.enh import read_enh
from chinook_engine.formats.model.evo import read_evo
from chinook_engine.formats.model.fcs import read_model_fcs
from chinook_engine.formats.model.fp import read_fp
from chinook_engine.formats.model.idl import read_idl
from chinook_engine.formats.model.mat import read_mat, read_msc
from chinook_engine.formats.model.opt import read_opt
from chinook_engine.formats.model.pnv import read_pnv
from chinook_engine.formats.model.prn import read_prn
from chinook_engine.formats.tables import Records
from chinook_engine.formats.text import Document

ROW_READERS: dict[str, Callable[[Document], Records[Any]]] = {
    "mat": read_mat,
    "evo": lambda document: read_evo(document).records,
    "idl": read_idl,
    "enh": lambda document: read_enh(document).records,
    "cnr": lambda document: read_cnr(document).records,
    "pnv": read_pnv,
    "cei": read_cei,
    "model fcs": lambda document: read_model_fcs(document).runs,
}
"""Their rows start with a stock or fishery, and a year."""

MODEL_READERS: dict[str, Callable[[Document], object]] = {
    **ROW_READERS,
    "opt": read_opt,
    "msc": read_msc,
    "fp": read_fp,
    "prn": read_prn,
    "ccc": read_fishery_ccc,
    "stock ccc": read_stock_ccc,
}
