"""The checks of `fastpolar doctor`."""
