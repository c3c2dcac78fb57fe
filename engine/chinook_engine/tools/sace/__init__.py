"""Stock aggregate cohort evaluation (SACE), and projections of maturation."""
