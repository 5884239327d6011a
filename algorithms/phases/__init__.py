"""Records of the steps of a generation. Sentences are built only when somebody asks."""
