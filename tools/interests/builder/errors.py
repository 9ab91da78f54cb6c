"""The builder's one error."""


class BuildError(Exception):
    """A fault in what the builder was given. Its message names the cause."""
