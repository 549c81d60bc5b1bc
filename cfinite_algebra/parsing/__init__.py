"""Reading what people type and save. Nothing here evaluates Python."""
