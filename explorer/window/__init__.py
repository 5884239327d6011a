"""The tabs, the menus and the main window, which wire models to views and panels."""
