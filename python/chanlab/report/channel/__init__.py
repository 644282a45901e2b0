"""What a scenario's picture and the Channel Panel show, worked out from the true gains."""
