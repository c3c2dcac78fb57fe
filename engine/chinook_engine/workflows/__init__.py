"""A recipe in; files, tables, plots and a breadcrumb out."""
