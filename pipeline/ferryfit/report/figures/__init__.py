"""The charts of models, fleets and design studies."""
