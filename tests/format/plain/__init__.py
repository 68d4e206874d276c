"""A slow decoder that follows docs/format.md line by line and shares nothing with the library.

Whatever takes a set `seen` adds to it the names of the features that it meets.
"""
