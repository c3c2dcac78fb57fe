"""The PSC Chinook Model (TCCHINOOK (14)-1, section 3.1). `values.model` names the axes."""
