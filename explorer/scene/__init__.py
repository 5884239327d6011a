"""What is in a picture, worked out without Qt: marks keyed by id, shapes and placed labels."""
