"""What a search holds between generations."""
