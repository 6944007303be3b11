"""Child processes that report to their parent, and never outlive it.

A solver call cannot be interrupted, and takes its process with it when memory runs out. So long
work runs in a child, and the parent only waits: it can always stop at once.
"""

from xorc.process.channel import Channel
from xorc.process.child import Child, deadline_after, isolated, leaving_no_child, wait

__all__ = ["Channel", "Child", "deadline_after", "isolated", "leaving_no_child", "wait"]
