"""Reproduces "Fast List Decoders for Polar Codes" by Sarkis, Giard, Vardy, Thibeault and Gross."""
