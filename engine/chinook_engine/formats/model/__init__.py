"""The Chinook Model's own files, in the layouts of 1995 unless a module says otherwise."""
