"""Setting up from a checkout, and building the Windows installer."""
