"""The river below the dam: channel routing, water profile and damage."""
