"""Plots, which only draw the frame they are given."""
