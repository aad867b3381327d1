"""Times the decoders side by side with their peers."""
