"""Every change, with its validation and permission check.

The acting user is the first argument; None is the operator at the command line. A mistake raises
`testbank.errors.Invalid`, and a missing right Django's `PermissionDenied`.
"""
