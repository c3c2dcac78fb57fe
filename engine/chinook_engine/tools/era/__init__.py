"""The exploitation rate analysis (CoShak12), and fitting its regulations to HRJ files."""
