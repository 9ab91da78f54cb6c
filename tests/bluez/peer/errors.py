"""The ways in which an exchange ends without a report."""

from enum import IntEnum


class Code(IntEnum):
    NO_VERSION_IN_COMMON = 1
    ANOTHER_APP_OR_CIRCLE = 2
    ANOTHER_SCHEME = 3
    ANOTHER_MAP = 4
    NO_LEVEL_IN_COMMON = 5
    SET_TOO_SMALL = 6
    SET_TOO_LARGE = 7
    IDENTITY_NOT_ALLOWED = 8
    TOO_FAR = 9
    OVER_THE_BYTE_BUDGET = 10
    OVER_THE_PROBE_BUDGET = 11
    MET_TOO_RECENTLY = 12
    BUSY = 13
    OVER_THE_TIME_BUDGET = 14
    THE_COMPARISON_FAILED = 15


class Failure(Exception):
    """Any of those below."""


class LinkFailed(Failure):
    """The link was lost or stalled, and another may work."""


class Violation(Failure):
    """The other side sent what the documents do not allow."""


class Refusal(Failure):
    def __init__(self, code: int, *, ours: bool) -> None:
        names = {known.value: known.name.lower().replace("_", " ") for known in Code}
        reason = names.get(code, "a reason from a later release")
        super().__init__(
            f"{'we' if ours else 'the peer'} refused with code {code}: {reason}"
        )
        self.code = code
        self.ours = ours
