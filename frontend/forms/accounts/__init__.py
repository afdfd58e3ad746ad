"""Forms for accounts, course members, invitations and tokens."""
