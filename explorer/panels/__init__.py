"""Controls and text around the plots."""
