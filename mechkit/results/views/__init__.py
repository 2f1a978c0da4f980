"""An outcome as text, as rows, and as other libraries' objects."""
