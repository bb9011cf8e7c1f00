"""Runs a check: from named files to roots, programs and merged findings. It knows nothing of revisions."""
