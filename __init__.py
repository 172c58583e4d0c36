"""The svdash dashboard. The mathematics is in `sv_core`."""
