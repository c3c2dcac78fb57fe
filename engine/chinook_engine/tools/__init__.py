"""One package a tool: a recipe in; files, views and a breadcrumb out. Tools meet only at their `front` modules."""
