"""What observed lives and repairs say, with no law fitted."""
