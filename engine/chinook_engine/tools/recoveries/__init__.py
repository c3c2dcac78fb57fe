"""RMIS downloads and CAS exports to recoveries by stock, brood, age and ERA fishery."""
