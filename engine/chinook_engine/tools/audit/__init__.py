"""The audit: whether legacy files follow from their inputs, and if not, why."""
