"""The usual sizes of exports, in pixels."""

FIGURE, ANIMATION, SLIDE = (1600, 900), (1100, 620), (1280, 720)
