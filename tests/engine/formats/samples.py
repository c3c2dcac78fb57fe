"""One small, clean file of every kind, typed out here."""

FISHERIES = "NORTH T\nTCOL R N\n"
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
    "a.OUT": "yearling stock: True\nuse shaker method 1\nCDS File: "
    "A.CDS\nfor brood year 78 user supplied 6 escapement for age 3\n",
}
