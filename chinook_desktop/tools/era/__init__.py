"""The exploitation rate analysis (legacy CoShak12), and recovering its regulations."""
