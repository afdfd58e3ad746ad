"""Routes for accounts, course members, invitations, tokens and the audit log."""
