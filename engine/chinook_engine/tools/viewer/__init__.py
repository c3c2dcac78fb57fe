"""Any supported file as tables and plots, or as the recipe that it holds."""
