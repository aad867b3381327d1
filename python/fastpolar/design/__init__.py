"""What `fastpolar design` does: shows a code, and recommends one."""
