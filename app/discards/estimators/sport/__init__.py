"""What the sport fishery estimators share."""
