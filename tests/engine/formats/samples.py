"""One small, clean file of every kind, typed out here."""

FISHERIES = "NORTH T\nTCOL R N\n"
_DEATHS = ["shakers", "legal dropoffs", "sublegal dropoffs"]
_DEATHS += [f"CNR{size}{part}" for size in ("legal", "sublegal") for part in ("", " dropoffs")]
SAMPLES = {
    "ABC.MDL": f"ABC\nMODEL\n1000\n2000\n5\n2\n{FISHERIES}3.5,5,10\n40,20,50\n60.25,30,100\n10,10,40\n",
    "OLD.MDL": f"OLD\nMODEL\n1000\n2000\n5\n2\n{FISHERIES}" + "000030000500010\n" * 4,
    "C050439.ABC": f"050439\n77\n1000\n2000\n5\n2\n{FISHERIES}" + "    3    5   10\n" * 4,
    "a.STK": "ABC\n" + "0.85311657E+05  0.50000000E+00  0.25000000E-01  0.10000000E+01  \n" * 5,
    "a.BSE": "1\n5\n1\n1979\n4\nSEA T\n0.5 0.1 0 0\n0.5 0.4 0.3 0.2 0.1\n0\n0\nRivière , 1.5 900 1 0 0 ,ONE ,2\n",
    "ABCB1.HRJ": "1980 0 3 11 12\n1980 1 3 1 2 3 4 5 6 7 8 900.5 500.25\n1981 0 2 9\n1981 1 2 1 2 3 4 50\n",
    "a.fpa": "3,    1,    NORTH_T\n1999\n2000\n0,\t99\t00\n0\t1\t0.5\n" + "\t1\t0.25\n" * 3,
    "spfi.csv": "YEAR,SPFI, ,Total\n1979,0.88, ,0.88\n1980,1.12, ,1.12\n\nElk River  ,  Age  4, Age  5\n",
    "a.STF": "StockAcronym\tAge2\tAge3\tAge4\tAge5\tAge6\nRBT\t0\t1\t1\t1\t0\nURB\t0\t0\t1\t0\t0\n",
    "a.CAT": "1979,8,YEAR,147576,0.5\n1980,8,YEAR,157198,12.25\n",
    "a.FCS": "URB,Brights\n1\n1\n3\n1\n99,1,10,20.5,30\n100,0,1,500\n",
    "table.csv": "Tag code,Brood,Age,Fishery,Recoveries\n050439,1977,2,NORTH T,12.5\n050439,1977,4,ESCAPEMENT,1300\n",
    "rmis.csv": "run_year,fishery,recovery_location_code,tag_code,estimated_number\n1979,10,3M3 2,050439,2.5\n",
    "a.toml": 'format = 1\ntool = "mdl"\nstock = "ABC"\n[source]\nbroods = [1977]\n[[moves]]\nfishery = "TCOL R '
    'N"\nfraction = 0.5\n',
    "a.OPT": "A run\n1979 ,first\n3\na.bse\na.stk\nN\nNONE\n1\na.evo\nN\nN\nheader\n"
    + "n\n" * 10
    + "0\n0\n0\na.fp\n3\nN\n",
    "a.MSC": "a.mat , the rates\nONE, Rivière\n",
    "a.MAT": "1979\n ONE, 0.05 0.15 0.7 0.59 0.81 0.97\n1980\n ONE, 0.06 0.2 0.7 0.6 0.82 0.97\n",
    "a.EVO": " 1979\n 1980\n  1 0.330197477E+01  0.712728739E+00\n",
    "a.IDL": "1\nONE\n1979\n1980\n0.993,1.036\n",
    "a.ENH": "1979\n1980\n 1 4.5 0.07 1\n 0 -28775\n",
    "a.CNR": "1979,START\n1981\n1\n0.34,1, SELECTIVITY\n0,none in 1979\n1,1,66,9.5,days\n1,2,182,185,2488\n",
    "a.PNV": "1\n1979\n1980\n" + "0.5 0.25\n" * 4 + "--- a note\n",
    "a.FP": "1.0 0.5\n1.0 0.25\n",
    "a.CEI": "1979\n1979\n1980\n1982\n1\n1\n1981\n... Troll\n1\n900, 1979\n800.5, 1980, SP 68\n700, 1981\n1\n1980\n",
    "model.FCS": "79,First year\nNONE\nONE,A stock\n0\n2\n3\n1\n79,1,10,20.5,30\n100,0,1,500\n",
    "acat.prn": "1979\t197616\t137\t\n1980\t195024\t131\t\n",
    "fish_CCC.csv": "year,stock,fishery,age,preTerm catch,Term catch"
    + "".join(f",preterm {kind},term {kind}" for kind in _DEATHS)
    + "".join(f"\n1979,1,4,{age},2.75" + ",0" * 15 for age in (2, 3, 4, 5))
    + "\n",
    "stock_CCC.csv": "Year,Stock"
    + "".join(f",{name} {age}" for name in ("AEQ", "Cohort", "Term Run", "Escape") for age in (2, 3, 4, 5))
    + "\n1979,1,0.5,0.8,0.9,1,90,60,30,6,,5,7,15,4,5,7,12,3.5,\n",
    "a.OUT": "yearling stock: True\nuse shaker method 1\nCDS File: "
    "A.CDS\nfor brood year 78 user supplied 6 escapement for age 3\n",
}
