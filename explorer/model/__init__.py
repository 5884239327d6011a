"""What is shown: runs, playback and selection. There are no widgets here."""
