"""What a user can read and change, with its validation and permission check.

Pages, the API, the admin and the commands all call these.

The actor is the first argument: an account, or `OPERATOR` for a command. A mistake raises
`testbank.errors.Invalid`, and a missing right Django's `PermissionDenied`. A module whose name ends in
`_lookup` only reads.
"""
