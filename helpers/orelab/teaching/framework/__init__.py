"""What widgets and notebooks stand on: controls, pictures, layout and set-up."""
