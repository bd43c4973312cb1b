"""The Python interface: a workspace whose methods are the commands, with DataFrames in and out."""

from ferryfit.jobs.api._fleet import Fleet, Updated, create_workspace, open_workspace

__all__ = ["Fleet", "Updated", "create_workspace", "open_workspace"]
