"""Problems: formulas, files, Python functions and the sphere generator."""
