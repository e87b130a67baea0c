"""Whole studies: typed inputs in, a typed result out."""
