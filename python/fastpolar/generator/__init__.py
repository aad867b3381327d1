"""Writes decoders for one code as C++, and compiles them."""
