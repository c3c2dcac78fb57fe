"""Tables, plots and dialogs that every tool shares."""
